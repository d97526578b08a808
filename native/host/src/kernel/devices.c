/* The driver object and its control devices. No application opens one, so none gets an IRP, and names lead nowhere. */
#include "nh_kernel.h"

typedef struct client_extension {
    struct client_extension *next;
    PVOID client;
    UCHAR data[];
} client_extension;

static client_extension *client_extensions;

/* What a driver finds in place of NDIS's own dispatch routines, which some save and call. */
static NTSTATUS NTAPI refuse(PDEVICE_OBJECT device, PIRP irp)
{
    (void)device;
    irp->IoStatus.Status = STATUS_INVALID_DEVICE_REQUEST;
    IofCompleteRequest(irp, IO_NO_INCREMENT);
    return STATUS_INVALID_DEVICE_REQUEST;
}

void nh_prepare_driver_object(PDRIVER_INITIALIZE entry)
{
    static UNICODE_STRING database = RTL_CONSTANT_STRING(L"\\REGISTRY\\MACHINE\\HARDWARE\\DESCRIPTION\\SYSTEM");
    static DRIVER_EXTENSION extension = {&nh.driver_object, .ServiceKeyName = RTL_CONSTANT_STRING(L"miniport")};

    nh.driver_object = (DRIVER_OBJECT){
        .Type = IO_TYPE_DRIVER,
        .Size = sizeof(DRIVER_OBJECT),
        .DriverStart = nh.image,
        .DriverSize = (ULONG)nh.image_size,
        .DriverExtension = &extension,
        .DriverName = RTL_CONSTANT_STRING(L"\\Driver\\miniport"),
        .HardwareDatabase = &database,
        .DriverInit = entry,
    };
    for (size_t i = 0; i <= IRP_MJ_MAXIMUM_FUNCTION; i++)
        nh.driver_object.MajorFunction[i] = refuse;
}

void nh_prepare_device_object(PDEVICE_OBJECT object, const nh_device_node *node)
{
    object->Type = IO_TYPE_DEVICE;
    object->Size = sizeof *object;
    object->DriverObject = &nh.driver_object;
    object->DeviceType = FILE_DEVICE_PHYSICAL_NETCARD;
    object->StackSize = 1;
    object->DeviceObjectExtension = (nh_device_node *)node;
}

PVOID NTAPI IoGetDriverObjectExtension(PDRIVER_OBJECT DriverObject, PVOID Client)
{
    (void)DriverObject;
    for (client_extension *each = client_extensions; each; each = each->next)
        if (each->client == Client)
            return each->data;
    return NULL;
}

NTSTATUS NTAPI IoAllocateDriverObjectExtension(PDRIVER_OBJECT DriverObject, PVOID Client, ULONG Size, PVOID *Extension)
{
    client_extension *added;

    *Extension = NULL;
    if (IoGetDriverObjectExtension(DriverObject, Client))
        return STATUS_OBJECT_NAME_COLLISION;
    added = nh_new(KIND_OBJECT, sizeof *added + Size);
    *added = (client_extension){client_extensions, Client};
    client_extensions = added;
    *Extension = added->data;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoCreateDevice(PDRIVER_OBJECT DriverObject, ULONG ExtensionSize, PUNICODE_STRING Name, DEVICE_TYPE Type,
                              ULONG Characteristics, BOOLEAN Exclusive, PDEVICE_OBJECT *DeviceObject)
{
    PDEVICE_OBJECT object;

    (void)Name;
    if (nh_runs_short(0))
        return STATUS_INSUFFICIENT_RESOURCES;
    object = nh_new(KIND_DEVICE, sizeof *object + ExtensionSize);
    nh_prepare_device_object(object, NULL);
    object->NextDevice = DriverObject->DeviceObject;
    object->Flags = DO_DEVICE_INITIALIZING | (Exclusive ? DO_EXCLUSIVE : 0);
    object->Characteristics = Characteristics;
    object->DeviceExtension = ExtensionSize ? object + 1 : NULL;
    object->DeviceType = Type;
    *DeviceObject = DriverObject->DeviceObject = object;
    return STATUS_SUCCESS;
}

/* The library behind wdmsec.h looks for this one. */
NTSTATUS NTAPI IoCreateDeviceSecure(PDRIVER_OBJECT DriverObject, ULONG ExtensionSize, PUNICODE_STRING Name,
                                    DEVICE_TYPE Type, ULONG Characteristics, BOOLEAN Exclusive, PCUNICODE_STRING Sddl,
                                    LPCGUID Class, PDEVICE_OBJECT *DeviceObject)
{
    (void)Sddl, (void)Class;
    return IoCreateDevice(DriverObject, ExtensionSize, Name, Type, Characteristics, Exclusive, DeviceObject);
}

VOID NTAPI IoDeleteDevice(PDEVICE_OBJECT DeviceObject)
{
    /* Its memory stays, since the driver or a work item may hold a reference. */
    nh_block_at(nh_checked(KIND_DEVICE, DeviceObject))->kind = KIND_OBJECT;
    for (PDEVICE_OBJECT *link = &nh.driver_object.DeviceObject; *link; link = &(*link)->NextDevice) {
        if (*link == DeviceObject) {
            *link = DeviceObject->NextDevice;
            return;
        }
    }
}

NTSTATUS NTAPI IoCreateSymbolicLink(PUNICODE_STRING Link, PUNICODE_STRING Target)
{
    (void)Link, (void)Target;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoDeleteSymbolicLink(PUNICODE_STRING Link)
{
    (void)Link;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoGetDeviceObjectPointer(PUNICODE_STRING Name, ACCESS_MASK Access, PFILE_OBJECT *FileObject,
                                        PDEVICE_OBJECT *DeviceObject)
{
    char name[PATH_ROOM];

    (void)Access, (void)FileObject, (void)DeviceObject;
    nh_narrow(name, Name);
    nh_note("refused", "IoGetDeviceObjectPointer finds no %s, since the host runs no other driver", name);
    return STATUS_OBJECT_NAME_NOT_FOUND;
}

/* An adapter's one object stands for its whole device stack. */
PDEVICE_OBJECT NTAPI IoGetAttachedDevice(PDEVICE_OBJECT DeviceObject)
{
    return DeviceObject;
}

PDEVICE_OBJECT NTAPI IoGetAttachedDeviceReference(PDEVICE_OBJECT DeviceObject)
{
    return DeviceObject;
}

PDEVICE_OBJECT NTAPI IoGetDeviceAttachmentBaseRef(PDEVICE_OBJECT DeviceObject)
{
    return DeviceObject;
}
