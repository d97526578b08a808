/* A miniport that runs the case which its keyword Case names, while it initializes. */
#include "checks.h"

#define HEADER(type, revision, size) .Header = {NDIS_OBJECT_TYPE_##type, revision, size}

/* clang-format off */
#define ROW(name) {RTL_CONSTANT_STRING(L"" #name), name}
static const struct {
    UNICODE_STRING Name;
    CASE *Run;
} Cases[] = {
    ROW(Registry), ROW(RegistryQueries), ROW(Versions), ROW(Strings), ROW(Memory), ROW(LookasideLeak), ROW(BusInterface),
    ROW(Timers), ROW(Threads), ROW(Locks), ROW(WorkItems), ROW(EndlessThread), ROW(FaultInThread), ROW(Deadlock),
    ROW(Framework), ROW(Runtime), ROW(Security), ROW(Tracing), ROW(Callbacks),
    ROW(SmallBlocks), ROW(Boundaries), ROW(ManyBuffers), ROW(BusyLoops), ROW(ProtocolKey), ROW(WrappedEntryPoints),
    ROW(PciHeader), ROW(Messages), ROW(SystemInformation),
};
/* clang-format on */

PDRIVER_OBJECT DriverObject;
VOID (*AtHalt)(VOID);
static NDIS_HANDLE Driver;

static CASE *ChosenCase(NDIS_HANDLE Adapter)
{
    NDIS_CONFIGURATION_OBJECT object = {HEADER(CONFIGURATION_OBJECT, 1, sizeof object), Adapter};
    PNDIS_CONFIGURATION_PARAMETER value;
    CASE *chosen = NULL;
    NDIS_STATUS status;
    NDIS_HANDLE key;

    SUCCEEDS(NdisOpenConfigurationEx(&object, &key));
    NdisReadConfiguration(&status, &value, key, NAME("Case"), NdisParameterString);
    SUCCEEDS(status);
    for (ULONG i = 0; i < ARRAYSIZE(Cases); i++)
        if (RtlEqualUnicodeString(&Cases[i].Name, &value->ParameterData.StringData, FALSE))
            chosen = Cases[i].Run;
    NdisCloseConfiguration(key);
    CHECK(chosen);
    return chosen;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Handle, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    ChosenCase(Handle)(Handle);
    return NDIS_STATUS_SUCCESS;
}

static VOID Halt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    if (AtHalt)
        AtHalt();
}

static NDIS_STATUS Agree(NDIS_HANDLE Context, PVOID Parameters)
{
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    return NDIS_STATUS_NOT_SUPPORTED;
}

static VOID Send(NDIS_HANDLE Context, PNET_BUFFER_LIST List, NDIS_PORT_NUMBER Port, ULONG Flags)
{
    CHECK(FALSE);
}

static VOID Unload(PDRIVER_OBJECT Object)
{
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING RegistryPath)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS characteristics = {
        HEADER(MINIPORT_DRIVER_CHARACTERISTICS, 2, sizeof characteristics),
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 30,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = Halt,
        .UnloadHandler = Unload,
        .PauseHandler = (PVOID)Agree,
        .RestartHandler = (PVOID)Agree,
        .OidRequestHandler = Request,
        .SendNetBufferListsHandler = Send,
    };

    DriverObject = Object;
    SUCCEEDS(RtlCheckRegistryKey(RTL_REGISTRY_ABSOLUTE, RegistryPath->Buffer));
    SUCCEEDS(NdisMRegisterMiniportDriver(Object, RegistryPath, NULL, &characteristics, &Driver));
    WrapEntryPoints();
    return STATUS_SUCCESS;
}
