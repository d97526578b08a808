/* The virtual functions, as far as the driver of the physical function sees them. */
#include "nh_device.h"

#define FIRST_EXTENDED_CAPABILITY 0x100
#define SRIOV_CAPABILITY_ID 0x0010
#define VF_ENABLE 0x0001
#define VF_MEMORY_SPACE_ENABLE 0x0008
/* Bus 0, device 3, function 0, as the device's properties have it. */
#define PF_ROUTING_ID (3 << 3)
#define USUAL_FIRST_VF_OFFSET 0x100

/* The start of PCI Express's SR-IOV extended capability. */
typedef struct sriov_capability {
    uint16_t id;
    uint16_t next_and_version;
    uint32_t capabilities;
    uint16_t control;
    uint16_t status;
    uint16_t initial_vfs;
    uint16_t total_vfs;
    uint16_t num_vfs;
    uint16_t dependency_link;
    uint16_t first_vf_offset;
    uint16_t vf_stride;
} sriov_capability;

typedef union config_space {
    PCI_COMMON_HEADER header;
    uint8_t bytes[NDC_CONFIG_SPACE_LENGTH];
} config_space;

static NDIS_HANDLE enabled_by; /* null while virtualization is off */
static USHORT vf_count;
static config_space *spaces; /* null until the driver reaches for one */

/* Null unless the model has put one into its configuration space. */
static sriov_capability *find_capability(void)
{
    size_t at = FIRST_EXTENDED_CAPABILITY;

    for (size_t left = NDC_CONFIG_SPACE_LENGTH / 4; left > 0; left--) {
        sriov_capability *capability = (sriov_capability *)(nh_config_space() + at);

        if (at < FIRST_EXTENDED_CAPABILITY || at > NDC_CONFIG_SPACE_LENGTH - sizeof *capability)
            break;
        if (capability->id == SRIOV_CAPABILITY_ID)
            return capability;
        at = capability->next_and_version >> 4 & ~3u;
    }
    return NULL;
}

NDIS_STATUS NTAPI NdisMEnableVirtualization(NDIS_HANDLE Adapter, USHORT NumVFs, BOOLEAN Migration,
                                            BOOLEAN MigrationInterrupt, BOOLEAN Enable)
{
    const uint16_t bits = VF_ENABLE | VF_MEMORY_SPACE_ENABLE;
    sriov_capability *capability = find_capability();

    (void)Migration, (void)MigrationInterrupt;
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    if (!Enable && NumVFs != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (Enable && enabled_by == Adapter)
        return NDIS_STATUS_FAILURE;
    if (spaces)
        nh_free(KIND_HOST, spaces);
    spaces = NULL;
    enabled_by = Enable ? Adapter : NULL;
    vf_count = NumVFs;
    if (capability) {
        capability->num_vfs = NumVFs;
        capability->control = Enable ? capability->control | bits : capability->control & ~bits;
        /* The number can change only while the functions are off. */
        if (!Enable)
            nh_config_changed(&capability->control, sizeof capability->control);
        nh_config_changed(&capability->num_vfs, sizeof capability->num_vfs);
        if (Enable)
            nh_config_changed(&capability->control, sizeof capability->control);
    }
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMGetVirtualFunctionLocation(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, PUSHORT Segment,
                                           PUCHAR Bus, PUCHAR Function)
{
    const sriov_capability *capability = find_capability();
    ULONG first = capability && capability->first_vf_offset ? capability->first_vf_offset : USUAL_FIRST_VF_OFFSET;
    ULONG routing_id = PF_ROUTING_ID + first + VFId * (capability ? max(capability->vf_stride, 1u) : 1);

    (void)Adapter;
    *Segment = 0;
    *Bus = (UCHAR)(routing_id >> 8);
    *Function = (UCHAR)routing_id;
}

/* Null if there is no such function, or the range lies outside its space. */
static uint8_t *config_at(NDIS_SRIOV_FUNCTION_ID vf, ULONG offset, ULONG length)
{
    if (nh.device_is_gone || vf >= vf_count || (uint64_t)offset + length > NDC_CONFIG_SPACE_LENGTH)
        return NULL;
    if (!spaces) {
        spaces = nh_new(KIND_HOST, vf_count * sizeof *spaces);
        /* A virtual function's two ids read as all ones. */
        for (USHORT i = 0; i < vf_count; i++)
            spaces[i].header = (PCI_COMMON_HEADER){
                .VendorID = MAXUSHORT, .DeviceID = MAXUSHORT, .BaseClass = ETHERNET_CONTROLLER_CLASS};
    }
    return spaces[vf].bytes + offset;
}

ULONG NTAPI NdisMGetVirtualFunctionBusData(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, PVOID Buffer, ULONG Offset,
                                           ULONG Length)
{
    const uint8_t *from = config_at(VFId, Offset, Length);

    (void)Adapter;
    if (from)
        memcpy(Buffer, from, Length);
    return from ? Length : 0;
}

ULONG NTAPI NdisMSetVirtualFunctionBusData(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, PVOID Buffer, ULONG Offset,
                                           ULONG Length)
{
    uint8_t *to = config_at(VFId, Offset, Length);

    (void)Adapter;
    if (to)
        memcpy(to, Buffer, Length);
    return to ? Length : 0;
}

/* No virtual machine is there to be told. */
VOID NTAPI NdisMInvalidateConfigBlock(NDIS_HANDLE Adapter, NDIS_SRIOV_FUNCTION_ID VFId, ULONGLONG BlockMask)
{
    (void)Adapter, (void)VFId, (void)BlockMask;
}
