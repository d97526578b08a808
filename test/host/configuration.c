/* Writes to keywords.txt what each keyword of configuration.test.ts gives when it is read as each type. */
#include <ndis.h>
#include <stdio.h>

static VOID PrintValue(FILE *File, const NDIS_CONFIGURATION_PARAMETER *Value)
{
    static const PCSTR types[] = {"integer", "hex", "string", "multi", "binary"};
    const BINARY_DATA *binary = &Value->ParameterData.BinaryData;
    const NDIS_STRING *string = &Value->ParameterData.StringData;
    BOOLEAN isBinary = Value->ParameterType == NdisParameterBinary;

    if (Value->ParameterType == NdisParameterInteger) {
        fprintf(File, "%u", (unsigned)Value->ParameterData.IntegerData);
        return;
    }
    fputs(types[Value->ParameterType], File);
    for (ULONG i = 0; i < (isBinary ? binary->Length : string->Length / sizeof(WCHAR)); i++)
        fprintf(File, " %x", isBinary ? ((PUCHAR)binary->Buffer)[i] : string->Buffer[i]);
}

static VOID PrintKeyword(FILE *File, NDIS_HANDLE Key, PCSTR Name)
{
    NDIS_STRING keyword;
    ANSI_STRING name;

    RtlInitAnsiString(&name, Name);
    RtlAnsiStringToUnicodeString(&keyword, &name, TRUE);
    for (NDIS_PARAMETER_TYPE type = NdisParameterInteger; type <= NdisParameterBinary; type++) {
        PNDIS_CONFIGURATION_PARAMETER value;
        NDIS_STATUS status;

        NdisReadConfiguration(&status, &value, Key, &keyword, type);
        fprintf(File, "%s as %d: ", Name, type);
        if (status == NDIS_STATUS_SUCCESS)
            PrintValue(File, value);
        else
            fputs("absent", File);
        fputs("\n", File);
    }
    RtlFreeUnicodeString(&keyword);
}

VOID PrintKeywords(NDIS_HANDLE Adapter)
{
    static const PCSTR names[] = {"Dword", "Digits", "Text",  "Empty",   "List",
                                  "Bytes", "Qword",  "Given", "Written", "NdisVersion"};
    FILE *file = fopen("keywords.txt", "wb");
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof object}, Adapter, 0};
    NDIS_CONFIGURATION_PARAMETER value = {NdisParameterHexInteger, {.IntegerData = 0x20}};
    NDIS_STRING written = NDIS_STRING_CONST("written");
    NDIS_STATUS status;
    NDIS_HANDLE key;

    NdisOpenConfigurationEx(&object, &key);
    NdisWriteConfiguration(&status, key, &written, &value);
    for (ULONG i = 0; i < ARRAYSIZE(names); i++)
        PrintKeyword(file, key, names[i]);
    NdisCloseConfiguration(key);
    fclose(file);
}
