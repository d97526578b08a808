// A software miniport in C++: what the second adapter sends, the first indicates on its default queue.
#include "pool.h"
#include "wire.h"

namespace
{

NDIS_HANDLE Driver;

class Adapter : public Pooled
{
  public:
    explicit Adapter(NDIS_HANDLE handle) : handle(handle)
    {
    }

    virtual void Send(PNET_BUFFER_LIST list)
    {
        NdisMSendNetBufferListsComplete(handle, list, 0);
    }

    NDIS_STATUS Describe()
    {
        auto registration = Described<NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES>(
            NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES, 1);
        registration.MiniportAdapterContext = this;

        auto general = Described<NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES>(
            NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES, 2);
        general.MtuSize = 1500;
        general.MediaConnectState = MediaConnectStateConnected;
        general.MacOptions = NDIS_MAC_OPTION_8021Q_VLAN;
        general.MacAddressLength = 6;
        general.CurrentMacAddress[0] = 2;
        general.CurrentMacAddress[5] = LastAddressByte();

        auto filters = Described<NDIS_RECEIVE_FILTER_CAPABILITIES>(NDIS_OBJECT_TYPE_DEFAULT, 2);
        filters.EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED;
        filters.EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED;
        filters.SupportedQueueProperties = NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED;
        auto assists = Described<NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES>(
            NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES, 3);
        assists.HardwareReceiveFilterCapabilities = assists.CurrentReceiveFilterCapabilities = &filters;

        return Set(registration, general, assists);
    }

    const NDIS_HANDLE handle;

  private:
    virtual UCHAR LastAddressByte() const = 0;

    NDIS_STATUS Set()
    {
        return NDIS_STATUS_SUCCESS;
    }

    template <class First, class... Rest> NDIS_STATUS Set(First &first, Rest &...rest)
    {
        auto status = NdisMSetMiniportAttributes(handle, reinterpret_cast<PNDIS_MINIPORT_ADAPTER_ATTRIBUTES>(&first));
        return status == NDIS_STATUS_SUCCESS ? Set(rest...) : status;
    }
};

class Receiver final : public Adapter
{
  public:
    static Receiver *only;

    explicit Receiver(NDIS_HANDLE handle) : Adapter(handle)
    {
        only = this;
    }

    ~Receiver() override
    {
        only = nullptr;
    }

  private:
    UCHAR LastAddressByte() const override
    {
        return 1;
    }
};

Receiver *Receiver::only;

class Sender final : public Adapter
{
  public:
    using Adapter::Adapter;

    void Send(PNET_BUFFER_LIST list) override
    {
        Carry(handle, Receiver::only->handle, list);
    }

  private:
    UCHAR LastAddressByte() const override
    {
        return 2;
    }
};

NDIS_STATUS Initialize(NDIS_HANDLE handle, NDIS_HANDLE, PNDIS_MINIPORT_INIT_PARAMETERS)
{
    Adapter *adapter =
        Receiver::only ? static_cast<Adapter *>(Make<Sender>(handle, handle)) : Make<Receiver>(handle, handle);
    if (!adapter)
        return NDIS_STATUS_RESOURCES;
    NDIS_STATUS status = adapter->Describe();
    if (status != NDIS_STATUS_SUCCESS)
        delete adapter;
    return status;
}

// It is always promiscuous, which is all that its vectors ask for.
NDIS_STATUS Request(NDIS_HANDLE, PNDIS_OID_REQUEST request)
{
    return request->DATA.SET_INFORMATION.Oid == OID_GEN_CURRENT_PACKET_FILTER ? NDIS_STATUS_SUCCESS
                                                                              : NDIS_STATUS_NOT_SUPPORTED;
}

template <class Parameters> NDIS_STATUS Agree(NDIS_HANDLE, Parameters)
{
    return NDIS_STATUS_SUCCESS;
}

} // namespace

extern "C" NTSTATUS DriverEntry(PDRIVER_OBJECT object, PUNICODE_STRING registryPath)
{
    auto driver = Described<NDIS_MINIPORT_DRIVER_CHARACTERISTICS>(NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS, 2);
    driver.MajorNdisVersion = 6;
    driver.MinorNdisVersion = 30;
    driver.InitializeHandlerEx = Initialize;
    driver.PauseHandler = Agree;
    driver.RestartHandler = Agree;
    driver.OidRequestHandler = Request;
    driver.HaltHandlerEx = [](NDIS_HANDLE context, NDIS_HALT_ACTION) { delete static_cast<Adapter *>(context); };
    driver.UnloadHandler = [](PDRIVER_OBJECT) { NdisMDeregisterMiniportDriver(Driver); };
    driver.SendNetBufferListsHandler = [](NDIS_HANDLE context, PNET_BUFFER_LIST list, NDIS_PORT_NUMBER, ULONG) {
        static_cast<Adapter *>(context)->Send(list);
    };
    return NdisMRegisterMiniportDriver(object, registryPath, nullptr, &driver, &Driver);
}
