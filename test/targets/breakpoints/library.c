/* subject.c behind the driver ABI. With THREADS, several threads run it at once. */
#include <ndis_conform.h>

uint32_t examine(const uint8_t *input);

#ifdef THREADS
#include <pthread.h>
#include <signal.h>

static void *work(void *input)
{
#ifdef BLOCK_SIGNALS
    sigset_t all;

    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
#endif
    examine(input);
    return NULL;
}

static void examine_together(void *input)
{
    pthread_t threads[8];

    for (int i = 0; i < 8; i++)
        pthread_create(&threads[i], NULL, work, input);
    for (int i = 0; i < 8; i++)
        pthread_join(threads[i], NULL);
}
#endif

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
#ifdef THREADS
    examine_together(request->buffer);
#endif
    *(uint32_t *)request->buffer = examine(request->buffer);
    return 0;
}

uint32_t ndc_abi_version(void)
{
    return NDC_ABI_VERSION;
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **adapter)
{
    return 0;
}

void ndc_close(ndc_adapter *adapter) {}
void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length) {}
void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds) {}

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    return 0;
}

ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset)
{
    return 0;
}
