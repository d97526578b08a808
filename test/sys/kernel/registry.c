/* The registry, with the values of kernel.inf. */
#include "checks.h"

typedef union {
    KEY_VALUE_PARTIAL_INFORMATION Partial;
    KEY_VALUE_FULL_INFORMATION Full;
    KEY_BASIC_INFORMATION Key;
    KEY_FULL_INFORMATION Survey;
    UCHAR Bytes[200];
} ANSWER;

static PDEVICE_OBJECT PhysicalObject(NDIS_HANDLE Adapter)
{
    PDEVICE_OBJECT physical;

    NdisMGetDeviceProperty(Adapter, &physical, NULL, NULL, NULL, NULL);
    return physical;
}

static NTSTATUS Open(PHANDLE Key, HANDLE Parent, PUNICODE_STRING Name)
{
    OBJECT_ATTRIBUTES attributes;

    InitializeObjectAttributes(&attributes, Name, OBJ_KERNEL_HANDLE, Parent, NULL);
    return ZwOpenKey(Key, KEY_READ, &attributes);
}

static VOID ReadsValues(HANDLE Key)
{
    ANSWER answer;
    ULONG length;

    CHECK(ZwQueryValueKey(Key, NAME("number"), KeyValuePartialInformation, NULL, 0, &length) ==
          STATUS_BUFFER_TOO_SMALL);
    CHECK(length == 16);
    CHECK(ZwQueryValueKey(Key, NAME("Number"), KeyValuePartialInformation, &answer, 12, &length) ==
          STATUS_BUFFER_OVERFLOW);
    CHECK(answer.Partial.Type == REG_DWORD && answer.Partial.DataLength == 4);
    SUCCEEDS(ZwQueryValueKey(Key, NAME("DriverDesc"), KeyValueFullInformation, &answer, sizeof answer, &length));
    CHECK(wcscmp((PWSTR)(answer.Bytes + answer.Full.DataOffset), L"Mine") == 0);
    SUCCEEDS(
        ZwQueryValueKey(Key, NAME("NetCfgInstanceId"), KeyValuePartialInformation, &answer, sizeof answer, &length));
    SUCCEEDS(RtlGUIDFromString(&(UNICODE_STRING){76, 78, (PWCH)answer.Partial.Data}, &(GUID){0}));
    CHECK(ZwQueryValueKey(Key, NAME("Absent"), KeyValuePartialInformation, NULL, 0, &length) ==
          STATUS_OBJECT_NAME_NOT_FOUND);
}

static VOID Enumerates(HANDLE Key)
{
    HANDLE tuning, first;
    ANSWER answer;
    ULONG length;

    SUCCEEDS(Open(&tuning, Key, NAME("Tuning")));
    SUCCEEDS(ZwEnumerateKey(tuning, 1, KeyBasicInformation, &answer, sizeof answer, &length));
    CHECK(answer.Key.NameLength == 12 && memcmp(answer.Key.Name, L"Second", 12) == 0);
    CHECK(ZwEnumerateKey(tuning, 2, KeyBasicInformation, &answer, sizeof answer, &length) == STATUS_NO_MORE_ENTRIES);
    SUCCEEDS(Open(&first, tuning, NAME("First")));
    SUCCEEDS(ZwSetValueKey(first, NAME("Depth"), 0, REG_QWORD, &(ULONG64){9}, 8));
    SUCCEEDS(ZwQueryKey(first, KeyFullInformation, &answer, sizeof answer, &length));
    CHECK(answer.Survey.Values == 2 && answer.Survey.SubKeys == 0 && answer.Survey.MaxValueDataLen == 8);
    SUCCEEDS(ZwDeleteValueKey(first, NAME("Width")));
    CHECK(ZwEnumerateValueKey(first, 1, KeyValueFullInformation, NULL, 0, &length) == STATUS_NO_MORE_ENTRIES);
    SUCCEEDS(ZwClose(first));
    SUCCEEDS(ZwClose(tuning));
}

static VOID IsSharedWithNdis(NDIS_HANDLE Adapter, HANDLE Key)
{
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof object}, Adapter};
    PNDIS_CONFIGURATION_PARAMETER value;
    NDIS_HANDLE key, tuning, second;
    NDIS_STATUS status;
    NDIS_STRING name;

    SUCCEEDS(ZwSetValueKey(Key, NAME("Number"), 0, REG_DWORD, &(ULONG){8}, 4));
    NdisOpenConfigurationEx(&object, &key);
    NdisReadConfiguration(&status, &value, key, NAME("Number"), NdisParameterInteger);
    CHECK(status == NDIS_STATUS_SUCCESS && value->ParameterData.IntegerData == 8);
    NdisOpenConfigurationKeyByName(&status, key, NAME("Tuning"), &tuning);
    NdisOpenConfigurationKeyByIndex(&status, tuning, 1, &name, &second);
    CHECK(status == NDIS_STATUS_SUCCESS && RtlEqualUnicodeString(&name, NAME("Second"), FALSE));
    NdisReadConfiguration(&status, &value, second, NAME("Width"), NdisParameterInteger);
    CHECK(status == NDIS_STATUS_FAILURE);
    NdisCloseConfiguration(key);
}

VOID Registry(NDIS_HANDLE Adapter)
{
    WCHAR name[64], path[200];
    UNICODE_STRING counted;
    HANDLE key, other;
    ULONG length;

    SUCCEEDS(IoGetDeviceProperty(PhysicalObject(Adapter), DevicePropertyDriverKeyName, sizeof name, name, &length));
    RtlStringCbPrintfW(path, sizeof path, L"\\REGISTRY\\MACHINE\\SYSTEM\\CurrentControlSet\\Control\\Class\\%s", name);
    RtlInitUnicodeString(&counted, path);
    SUCCEEDS(Open(&key, NULL, &counted));
    ReadsValues(key);
    Enumerates(key);
    IsSharedWithNdis(Adapter, key);
    CHECK(Open(&other, NULL, NAME("\\Registry\\Machine\\Software\\Vendor")) == STATUS_OBJECT_NAME_NOT_FOUND);
    SUCCEEDS(ZwClose(key));
    CHECK(ZwClose(key) == STATUS_INVALID_HANDLE);
}

static NTSTATUS AddSize(PWSTR Name, ULONG Type, PVOID Data, ULONG Size, PVOID Context, PVOID Sum)
{
    *(PULONG)Sum += Size;
    return STATUS_SUCCESS;
}

VOID RegistryQueries(NDIS_HANDLE Adapter)
{
    ULONG number = 0, absent = 0, fallback = 5, strings = 0, values = 0;
    UNICODE_STRING text = {0};
    RTL_QUERY_REGISTRY_TABLE table[] = {
        {NULL, RTL_QUERY_REGISTRY_DIRECT | RTL_QUERY_REGISTRY_TYPECHECK, L"Number", &number, REG_DWORD << 24},
        {NULL, RTL_QUERY_REGISTRY_DIRECT, L"Absent", &absent, REG_DWORD, &fallback, sizeof fallback},
        {NULL, RTL_QUERY_REGISTRY_DIRECT, L"DriverDesc", &text},
        {AddSize, 0, L"List", &strings},
        {AddSize, RTL_QUERY_REGISTRY_SUBKEY, L"Tuning\\First", &values},
        {0},
    };
    RTL_QUERY_REGISTRY_TABLE required[2] = {
        {NULL, RTL_QUERY_REGISTRY_DIRECT | RTL_QUERY_REGISTRY_REQUIRED, L"Own", &number}};
    HANDLE key;

    SUCCEEDS(IoOpenDeviceRegistryKey(PhysicalObject(Adapter), PLUGPLAY_REGKEY_DRIVER, KEY_READ, &key));
    SUCCEEDS(RtlQueryRegistryValues(RTL_REGISTRY_HANDLE, key, table, NULL, NULL));
    CHECK(number == 7 && absent == 5 && strings == sizeof L"a" + sizeof L"bc" && values == 8);
    CHECK(RtlEqualUnicodeString(&text, NAME("Mine"), FALSE));
    RtlFreeUnicodeString(&text);
    ZwClose(key);

    CHECK(RtlQueryRegistryValues(RTL_REGISTRY_SERVICES, L"miniport\\Parameters", required, NULL, NULL) ==
          STATUS_OBJECT_NAME_NOT_FOUND);
    SUCCEEDS(RtlWriteRegistryValue(RTL_REGISTRY_SERVICES, L"miniport\\Parameters", L"Own", REG_DWORD, &fallback, 4));
    SUCCEEDS(RtlQueryRegistryValues(RTL_REGISTRY_SERVICES, L"miniport\\Parameters", required, NULL, NULL));
    CHECK(number == 5);
}
