/* System threads, and those that work items run on. Each has a stack of its own, and runs until it ends or waits. */
#include "nh_kernel.h"

#define MOST_THREADS 200
#define SYSTEM_PROCESS_ID 4
#define USUAL_PRIORITY 8
/* A work item that has not ended by then serves as a thread, and the host waits for it no longer. */
#define LONGEST_WORK (60 * SECOND)
#define LONGEST_EXIT SECOND

struct _KTHREAD {
    DISPATCHER_HEADER header; /* set when the thread has ended */
    LIST_ENTRY link;
    ULONG number;
    nh_stack *stack;
    PKSTART_ROUTINE routine; /* null for a work item */
    nh_work_routine *work;
    void *arguments[2];
    bool awaited;
    /* It can go on when either of these is set. */
    const LONG *signal;
    KTIMER timer;
    /* What `nh` holds while it runs. */
    KIRQL irql;
    ULONG processor;
    const char *site;
    KPRIORITY priority;
    KAFFINITY affinity; /* 0 unless the driver has set one */
    LONG critical_regions;
    LONG guarded_regions;
};

static struct _KTHREAD first = {.header.Type = THREAD_TYPE, .priority = USUAL_PRIORITY};
static PKTHREAD current = &first;
static LIST_ENTRY threads = {&threads, &threads}; /* the others, in the order of their turns */
static ULONG started;
/* Each is one less the number of such threads, so that it is set when there is none. */
static LONG no_threads = 1, no_awaited_workers = 1;

#define EACH_THREAD(thread) \
    for (PKTHREAD thread = CONTAINING_RECORD(threads.Flink, struct _KTHREAD, link); &thread->link != &threads; \
         thread = CONTAINING_RECORD(thread->link.Flink, struct _KTHREAD, link))

static void end_thread(void)
{
    if (nh.irql != PASSIVE_LEVEL)
        nh_fatal(RULE_IRQL, "a system thread ends above PASSIVE_LEVEL; its last call was at %s", nh_site());
    nh_set_state(&current->header, 1);
    nh_yield();
}

static void start_thread(void *unused)
{
    (void)unused;
    if (current->routine)
        current->routine(current->arguments[0]);
    else
        NH_CALL(PASSIVE_LEVEL, "a work item", current->work(current->arguments[0], current->arguments[1]));
    end_thread();
}

static PKTHREAD new_thread(void *first_argument, void *second_argument)
{
    PKTHREAD thread = nh_new(KIND_OBJECT, sizeof *thread);

    if (no_threads == 1 - MOST_THREADS)
        nh_limit("the NDIS host runs no more than %d threads", MOST_THREADS);
    *thread = (struct _KTHREAD){
        .number = ++started,
        .stack = nh_new_stack(start_thread),
        .arguments = {first_argument, second_argument},
        .timer.Header.SignalState = 1,
        .processor = nh.processor,
        .site = nh.site,
        .priority = USUAL_PRIORITY,
    };
    nh_initialize_header(&thread->header, THREAD_TYPE, 0);
    InsertTailList(&threads, &thread->link);
    no_threads--;
    return thread;
}

static void make_current(PKTHREAD thread)
{
    current->irql = nh.irql;
    current->processor = nh.processor;
    current->site = nh.site;
    current = thread;
    nh.irql = thread->irql;
    nh.processor = thread->processor;
    nh.site = thread->site;
}

static void run(PKTHREAD thread)
{
    make_current(thread);
    nh_switch_to(thread->stack);
    make_current(&first);
    RemoveEntryList(&thread->link);
    if (!thread->header.SignalState) {
        InsertTailList(&threads, &thread->link);
        return;
    }
    nh_release_stack(thread->stack);
    no_threads++;
    no_awaited_workers += thread->awaited;
    /* A system thread's object stays, since the driver may yet wait for it. */
    if (!thread->routine)
        nh_free(KIND_OBJECT, thread);
}

bool nh_is_first_thread(void)
{
    return current == &first;
}

void nh_run_worker(nh_work_routine *routine, void *first_argument, void *second_argument)
{
    PKTHREAD thread = new_thread(first_argument, second_argument);

    thread->work = routine;
    thread->awaited = true;
    no_awaited_workers--;
    run(thread);
}

bool nh_run_thread(void)
{
    EACH_THREAD(thread)
    {
        if (thread->timer.Header.SignalState || (thread->signal && *thread->signal > 0)) {
            run(thread);
            return true;
        }
    }
    return false;
}

bool nh_suspend(const LONG *signal, ULONGLONG duration)
{
    current->signal = signal;
    current->timer.Header.SignalState = 0;
    if (duration < NEVER - nh.now)
        nh_set_host_timer(&current->timer, duration, NULL);
    nh_yield();
    KeCancelTimer(&current->timer);
    return signal && *signal > 0;
}

bool nh_await_workers(void)
{
    if (no_awaited_workers > 0)
        return false;
    if (!nh_wait(&no_awaited_workers, LONGEST_WORK)) {
        /* The runner would take the time that has passed for a request that is late. */
        if (nh.runner_owns_clock)
            nh_limit("a work item does not end, and under packet coalescing the NDIS host has to wait for it");
        EACH_THREAD(thread)
        {
            thread->awaited = false;
        }
        no_awaited_workers = 1;
    }
    return true;
}

void nh_await_threads(void)
{
    nh_wait(&no_threads, LONGEST_EXIT);
}

static HANDLE id_of(PKTHREAD thread)
{
    return ULongToPtr(4 * (thread->number + 2));
}

NTSTATUS NTAPI PsCreateSystemThread(PHANDLE Handle, ULONG Access, POBJECT_ATTRIBUTES Attributes, HANDLE Process,
                                    PCLIENT_ID Client, PKSTART_ROUTINE Routine, PVOID Context)
{
    PKTHREAD thread;

    (void)Access, (void)Attributes, (void)Process;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (nh_runs_short(0))
        return STATUS_INSUFFICIENT_RESOURCES;
    thread = new_thread(Context, NULL);
    thread->routine = Routine;
    *Handle = nh_new_handle(thread);
    if (Client)
        *Client = (CLIENT_ID){PsGetCurrentProcessId(), id_of(thread)};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI IoCreateSystemThread(PVOID Object, PHANDLE Handle, ULONG Access, POBJECT_ATTRIBUTES Attributes,
                                    HANDLE Process, PCLIENT_ID Client, PKSTART_ROUTINE Routine, PVOID Context)
{
    (void)Object;
    return PsCreateSystemThread(Handle, Access, Attributes, Process, Client, Routine, Context);
}

NTSTATUS NTAPI PsTerminateSystemThread(NTSTATUS Status)
{
    (void)Status;
    if (!current->routine)
        nh_limit("%s: ends a thread that the driver did not create", nh_site());
    end_thread();
    return STATUS_SUCCESS;
}

PKTHREAD NTAPI KeGetCurrentThread(VOID)
{
    return current;
}

PETHREAD NTAPI ndc_PsGetCurrentThread(VOID)
{
    return current;
}

HANDLE NTAPI PsGetCurrentThreadId(VOID)
{
    return id_of(current);
}

HANDLE NTAPI PsGetCurrentProcessId(VOID)
{
    return ULongToPtr(SYSTEM_PROCESS_ID);
}

NH_DATA PEPROCESS PsInitialSystemProcess = (PEPROCESS)&threads;

PEPROCESS NTAPI IoGetCurrentProcess(VOID)
{
    return PsInitialSystemProcess;
}

PEPROCESS NTAPI ndc_PsGetCurrentProcess(VOID)
{
    return PsInitialSystemProcess;
}

KPROCESSOR_MODE NTAPI ExGetPreviousMode(VOID)
{
    return KernelMode;
}

/* A priority is only kept. */
KPRIORITY NTAPI KeSetPriorityThread(PKTHREAD Thread, KPRIORITY Priority)
{
    return InterlockedExchange(&Thread->priority, Priority);
}

KPRIORITY NTAPI KeQueryPriorityThread(PKTHREAD Thread)
{
    return Thread->priority;
}

LONG NTAPI KeSetBasePriorityThread(PKTHREAD Thread, LONG Increment)
{
    return KeSetPriorityThread(Thread, USUAL_PRIORITY + Increment) - USUAL_PRIORITY;
}

/* An affinity decides which processor the thread finds itself on. */
KAFFINITY NTAPI KeSetSystemAffinityThreadEx(KAFFINITY Affinity)
{
    KAFFINITY previous = current->affinity;

    current->affinity = Affinity & KeQueryActiveProcessors();
    if (current->affinity && !(Affinity & AFFINITY_MASK(nh.processor)) && nh.irql < DISPATCH_LEVEL)
        nh.processor = (ULONG)RtlFindLeastSignificantBit(Affinity);
    return previous;
}

VOID NTAPI KeSetSystemAffinityThread(KAFFINITY Affinity)
{
    KeSetSystemAffinityThreadEx(Affinity);
}

VOID NTAPI KeSetSystemGroupAffinityThread(PGROUP_AFFINITY Affinity, PGROUP_AFFINITY Previous)
{
    KAFFINITY previous = KeSetSystemAffinityThreadEx(Affinity->Mask);

    if (Previous)
        *Previous = (GROUP_AFFINITY){.Mask = previous};
}

VOID NTAPI KeRevertToUserAffinityThread(VOID)
{
    KeSetSystemAffinityThreadEx(0);
}

VOID NTAPI KeRevertToUserAffinityThreadEx(KAFFINITY Previous)
{
    KeSetSystemAffinityThreadEx(Previous);
}

VOID NTAPI KeRevertToUserGroupAffinityThread(PGROUP_AFFINITY Previous)
{
    KeSetSystemAffinityThreadEx(Previous->Mask);
}

/* No APC is ever delivered. The regions are counted for drivers that assert being in one. */
VOID NTAPI KeEnterCriticalRegion(VOID)
{
    current->critical_regions++;
}

VOID NTAPI KeLeaveCriticalRegion(VOID)
{
    current->critical_regions--;
}

VOID NTAPI KeEnterGuardedRegion(VOID)
{
    current->guarded_regions++;
}

VOID NTAPI KeLeaveGuardedRegion(VOID)
{
    current->guarded_regions--;
}

BOOLEAN NTAPI KeAreApcsDisabled(VOID)
{
    return current->critical_regions || current->guarded_regions;
}

BOOLEAN NTAPI KeAreAllApcsDisabled(VOID)
{
    return current->guarded_regions || nh.irql >= APC_LEVEL;
}
