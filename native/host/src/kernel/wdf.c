/* Binding to WDF. A miniport that is merely linked with it loads; a call of the framework is a limit. */
#include "nh_kernel.h"

/* From KMDF 1.15 on, a driver has a pointer to the framework's table and no copy of it. */
#define FIRST_SHARED_TABLE 15
#define GLOBALS_SIZE 0x100

typedef void NTAPI wdf_function(void);

typedef struct bind_info {
    ULONG size;
    PWSTR component;
    ULONG major;
    ULONG minor;
    ULONG build;
    ULONG function_count;
    void *table;
} bind_info;

static void NTAPI refuse(void)
{
    nh_limit("the driver called a function of WDF, which the NDIS host lacks");
}

NTSTATUS NTAPI WdfVersionBind(PDRIVER_OBJECT DriverObject, PUNICODE_STRING RegistryPath, bind_info *Info,
                              PVOID *Globals)
{
    wdf_function **table = Info->table;

    (void)DriverObject, (void)RegistryPath;
    if (Info->minor >= FIRST_SHARED_TABLE)
        *(void **)Info->table = table = nh_new(KIND_HOST, Info->function_count * sizeof *table);
    for (ULONG i = 0; i < Info->function_count; i++)
        table[i] = refuse;
    *Globals = nh_new(KIND_HOST, GLOBALS_SIZE);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI WdfVersionUnbind(PUNICODE_STRING RegistryPath, bind_info *Info, PVOID Globals)
{
    (void)RegistryPath, (void)Info, (void)Globals;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI WdfVersionBindClass(bind_info *Info, PVOID Globals, PVOID Class)
{
    (void)Info, (void)Globals, (void)Class;
    nh_limit("the driver binds to a class extension of WDF, such as NetAdapterCx, which the NDIS host lacks");
}

VOID NTAPI WdfVersionUnbindClass(bind_info *Info, PVOID Globals, PVOID Class)
{
    (void)Info, (void)Globals, (void)Class;
}

/* Newer drivers ask for a way to log errors, and go on without one. */
NTSTATUS NTAPI WdfLdrQueryInterface(PVOID Interface)
{
    (void)Interface;
    return STATUS_NOINTERFACE;
}
