/* What Plug and Play knows of an adapter. As in Windows, its properties are values in the registry. */
#include "nh_kernel.h"

#include <ntstrsafe.h>

static const char *const PROPERTIES[] = {
    [DevicePropertyDeviceDescription] = "DeviceDesc",
    [DevicePropertyHardwareID] = "HardwareID",
    [DevicePropertyCompatibleIDs] = "CompatibleIDs",
    [DevicePropertyClassName] = "Class",
    [DevicePropertyClassGuid] = "ClassGUID",
    [DevicePropertyDriverKeyName] = "Driver",
    [DevicePropertyManufacturer] = "Mfg",
    [DevicePropertyFriendlyName] = "FriendlyName",
    [DevicePropertyLocationInformation] = "LocationInformation",
    [DevicePropertyPhysicalDeviceObjectName] = "PhysicalDeviceObjectName",
    [DevicePropertyBusTypeGuid] = "BusTypeGuid",
    [DevicePropertyLegacyBusType] = "LegacyBusType",
    [DevicePropertyBusNumber] = "BusNumber",
    [DevicePropertyEnumeratorName] = "EnumeratorName",
    [DevicePropertyAddress] = "Address",
    [DevicePropertyUINumber] = "UINumber",
    [DevicePropertyInstallState] = "InstallState",
    [DevicePropertyRemovalPolicy] = "RemovalPolicy",
};

NTSTATUS NTAPI IoGetDeviceProperty(PDEVICE_OBJECT DeviceObject, DEVICE_REGISTRY_PROPERTY Property, ULONG Room,
                                   PVOID Buffer, PULONG Length)
{
    const nh_device_node *node = DeviceObject->DeviceObjectExtension;
    const char *name = Property < RTL_NUMBER_OF(PROPERTIES) ? PROPERTIES[Property] : NULL;
    nh_value value;

    *Length = 0;
    if (!node)
        return STATUS_INVALID_DEVICE_REQUEST;
    if (!name || !nh_find_value(node->device_key, name, &value)) {
        nh_note("refused", "IoGetDeviceProperty finds no property %d", Property);
        return STATUS_OBJECT_NAME_NOT_FOUND;
    }
    *Length = value.size;
    if (Room < value.size)
        return STATUS_BUFFER_TOO_SMALL;
    memcpy(Buffer, value.data, value.size);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoGetDevicePropertyData(PDEVICE_OBJECT DeviceObject, const void *Key, ULONG Locale, ULONG Flags,
                                       ULONG Room, PVOID Buffer, PULONG Length, PULONG Type)
{
    (void)DeviceObject, (void)Key, (void)Locale, (void)Flags, (void)Room, (void)Buffer;
    *Length = *Type = 0;
    nh_note("refused",
            "IoGetDevicePropertyData finds nothing, since the host has only the properties of IoGetDeviceProperty");
    return STATUS_OBJECT_NAME_NOT_FOUND;
}

NTSTATUS NTAPI IoGetDeviceNumaNode(PDEVICE_OBJECT DeviceObject, PUSHORT Node)
{
    (void)DeviceObject;
    *Node = 0;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoOpenDeviceRegistryKey(PDEVICE_OBJECT DeviceObject, ULONG Which, ACCESS_MASK Access, PHANDLE Key)
{
    static const UNICODE_STRING parameters = RTL_CONSTANT_STRING(L"Device Parameters");
    const nh_device_node *node = DeviceObject->DeviceObjectExtension;
    char path[PATH_ROOM];

    (void)Access;
    if (!node)
        return STATUS_INVALID_DEVICE_REQUEST;
    if (Which & PLUGPLAY_REGKEY_DRIVER)
        return nh_open_key(node->driver_key, Key);
    nh_subkey_path(path, node->device_key, &parameters);
    return nh_open_key(path, Key);
}

NTSTATUS NTAPI IoOpenDriverRegistryKey(PDRIVER_OBJECT DriverObject, DRIVER_REGKEY_TYPE Which, ACCESS_MASK Access,
                                       ULONG Flags, PHANDLE Key)
{
    const char *key = Which == DriverRegKeyParameters ? PARAMETERS_KEY : SERVICE_KEY "State\\";

    (void)DriverObject, (void)Access, (void)Flags;
    nh_create_key(key);
    return nh_open_key(key, Key);
}

NTSTATUS NTAPI IoRegisterDeviceInterface(PDEVICE_OBJECT DeviceObject, const GUID *Class, PUNICODE_STRING Reference,
                                         PUNICODE_STRING Link)
{
    WCHAR text[PATH_ROOM];
    UNICODE_STRING class;

    (void)DeviceObject;
    if (!NT_SUCCESS(RtlStringFromGUID(Class, &class)))
        return STATUS_INSUFFICIENT_RESOURCES;
    RtlStringCbPrintfW(text, sizeof text, L"\\??\\ADAPTER#%wZ%s%wZ", &class, Reference ? L"\\" : L"", Reference);
    RtlFreeUnicodeString(&class);
    return RtlCreateUnicodeString(Link, text) ? STATUS_SUCCESS : STATUS_INSUFFICIENT_RESOURCES;
}

NTSTATUS NTAPI IoSetDeviceInterfaceState(PUNICODE_STRING Link, BOOLEAN Enable)
{
    (void)Link, (void)Enable;
    return STATUS_SUCCESS;
}

/* An empty list, since the machine has no other device. */
NTSTATUS NTAPI IoGetDeviceInterfaces(const GUID *Class, PDEVICE_OBJECT DeviceObject, ULONG Flags, PWSTR *Links)
{
    (void)Class, (void)DeviceObject, (void)Flags;
    nh_note("refused", "IoGetDeviceInterfaces finds none, since the host runs no other driver");
    *Links = nh_new(KIND_POOL, 2 * sizeof(WCHAR));
    return STATUS_SUCCESS;
}

ULONGLONG NTAPI RtlCmDecodeMemIoResource(PCM_PARTIAL_RESOURCE_DESCRIPTOR Descriptor, PULONGLONG Start)
{
    if (Start)
        *Start = (ULONGLONG)Descriptor->u.Generic.Start.QuadPart;
    return Descriptor->u.Generic.Length;
}
