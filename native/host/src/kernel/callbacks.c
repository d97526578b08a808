/* Callbacks for what happens to a machine. Nothing does here, so most are registered and never called. */
#include "nh_kernel.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"

typedef struct registration {
    LIST_ENTRY link;
    PCALLBACK_FUNCTION function;
    PVOID context;
} registration;

struct _CALLBACK_OBJECT {
    LIST_ENTRY registrations;
};

/* Stands for any registration that leads to no call. */
static UCHAR inert;

/* The system's own objects, such as \Callback\PowerState, are there for the asking too. */
NTSTATUS NTAPI ExCreateCallback(PCALLBACK_OBJECT *Object, POBJECT_ATTRIBUTES Attributes, BOOLEAN Create,
                                BOOLEAN AllowMany)
{
    *Object = nh_named_object(Attributes->ObjectName, sizeof **Object);
    if (!(*Object)->registrations.Flink)
        InitializeListHead(&(*Object)->registrations);
    return STATUS_SUCCESS;
}

PVOID NTAPI ExRegisterCallback(PCALLBACK_OBJECT Object, PCALLBACK_FUNCTION Function, PVOID Context)
{
    registration *added = nh_new(KIND_OBJECT, sizeof *added);

    *added = (registration){.function = Function, .context = Context};
    InsertTailList(&Object->registrations, &added->link);
    return added;
}

/* It stays in memory, since a notification may be passing through it. */
VOID NTAPI ExUnregisterCallback(PVOID Registration)
{
    RemoveEntryList(Registration);
}

VOID NTAPI ExNotifyCallback(PVOID Object, PVOID Argument1, PVOID Argument2)
{
    PLIST_ENTRY head = &((PCALLBACK_OBJECT)Object)->registrations;

    for (registration *each = (PVOID)head->Flink; &each->link != head; each = (PVOID)each->link.Flink)
        each->function(each->context, Argument1, Argument2);
}

PVOID NTAPI KeRegisterProcessorChangeCallback(PPROCESSOR_CALLBACK_FUNCTION Function, PVOID Context, ULONG Flags)
{
    for (UCHAR i = 0; Flags & KE_PROCESSOR_CHANGE_ADD_EXISTING && i < PROCESSOR_COUNT; i++) {
        KE_PROCESSOR_CHANGE_NOTIFY_CONTEXT change = {KeProcessorAddStartNotify, i, STATUS_SUCCESS, {.Number = i}};
        NTSTATUS status = STATUS_SUCCESS;

        Function(Context, &change, &status);
        change.State = NT_SUCCESS(status) ? KeProcessorAddCompleteNotify : KeProcessorAddFailureNotify;
        change.Status = status;
        Function(Context, &change, &status);
        if (!NT_SUCCESS(change.Status))
            return NULL;
    }
    return &inert;
}

VOID NTAPI KeDeregisterProcessorChangeCallback(PVOID Registration)
{
}

BOOLEAN NTAPI KeRegisterBugCheckCallback(PKBUGCHECK_CALLBACK_RECORD Record, PKBUGCHECK_CALLBACK_ROUTINE Routine,
                                         PVOID Buffer, ULONG Length, PUCHAR Component)
{
    return TRUE;
}

BOOLEAN NTAPI KeDeregisterBugCheckCallback(PKBUGCHECK_CALLBACK_RECORD Record)
{
    return TRUE;
}

BOOLEAN NTAPI KeRegisterBugCheckReasonCallback(PKBUGCHECK_REASON_CALLBACK_RECORD Record,
                                               PKBUGCHECK_REASON_CALLBACK_ROUTINE Routine,
                                               KBUGCHECK_CALLBACK_REASON Reason, PUCHAR Component)
{
    return TRUE;
}

BOOLEAN NTAPI KeDeregisterBugCheckReasonCallback(PKBUGCHECK_REASON_CALLBACK_RECORD Record)
{
    return TRUE;
}

NTSTATUS NTAPI IoRegisterPlugPlayNotification(IO_NOTIFICATION_EVENT_CATEGORY Category, ULONG Flags, PVOID Data,
                                              PDRIVER_OBJECT DriverObject,
                                              PDRIVER_NOTIFICATION_CALLBACK_ROUTINE Callback, PVOID Context,
                                              PVOID *Entry)
{
    *Entry = &inert;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoUnregisterPlugPlayNotification(PVOID Entry)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoUnregisterPlugPlayNotificationEx(PVOID Entry)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoRegisterShutdownNotification(PDEVICE_OBJECT DeviceObject)
{
    return STATUS_SUCCESS;
}

VOID NTAPI IoUnregisterShutdownNotification(PDEVICE_OBJECT DeviceObject)
{
}

NTSTATUS NTAPI PoRegisterPowerSettingCallback(PDEVICE_OBJECT DeviceObject, LPCGUID Setting, PVOID Callback,
                                              PVOID Context, PVOID *Registration)
{
    if (Registration)
        *Registration = &inert;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI PoUnregisterPowerSettingCallback(PVOID Registration)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI PsSetCreateProcessNotifyRoutine(PVOID Routine, BOOLEAN Remove)
{
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI PsSetCreateProcessNotifyRoutineEx(PVOID Routine, BOOLEAN Remove)
{
    return STATUS_SUCCESS;
}

PVOID NTAPI KeRegisterNmiCallback(PVOID Routine, PVOID Context)
{
    return &inert;
}

NTSTATUS NTAPI KeDeregisterNmiCallback(PVOID Registration)
{
    return STATUS_SUCCESS;
}
