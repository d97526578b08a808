/* The address table and the VLAN table. All pools share an entry, which lasts as long as any filter refers to it. */
#include "driver.h"

static void add_user(entry_users *users, uint32_t pool)
{
    users->references[pool]++;
    users->pools |= POOL_BIT(pool);
}

static void drop_user(entry_users *users, uint32_t pool)
{
    if (--users->references[pool] == 0)
        users->pools &= ~POOL_BIT(pool);
}

static void write_address(ndc_adapter *adapter, uint32_t entry)
{
    const address_entry *shadow = &adapter->addresses[entry];

    device_write64(&adapter->chip, REG_ADDRESS_POOLS(entry), shadow->users.pools);
    device_write64(&adapter->chip, REG_ADDRESS(entry), shadow->users.pools ? shadow->mac | ADDRESS_VALID : 0);
}

/* The entry that holds the address, or else the first free one, or else ADDRESS_ENTRIES. */
static uint32_t address_entry_for(const ndc_adapter *adapter, uint64_t mac)
{
    uint32_t vacant = ADDRESS_ENTRIES;

    for (uint32_t entry = 0; entry < ADDRESS_ENTRIES; entry++) {
        const address_entry *shadow = &adapter->addresses[entry];

        if (shadow->users.pools != 0 && shadow->mac == mac)
            return entry;
        if (shadow->users.pools == 0 && vacant == ADDRESS_ENTRIES)
            vacant = entry;
    }
    return vacant;
}

bool address_acquire(ndc_adapter *adapter, uint64_t mac, uint32_t pool, uint32_t *entry)
{
    *entry = address_entry_for(adapter, mac);
    if (*entry == ADDRESS_ENTRIES)
        return false;
    adapter->addresses[*entry].mac = mac;
    add_user(&adapter->addresses[*entry].users, pool);
    write_address(adapter, *entry);
    return true;
}

void address_release(ndc_adapter *adapter, uint32_t entry, uint32_t pool)
{
    drop_user(&adapter->addresses[entry].users, pool);
    write_address(adapter, entry);
}

static void write_vlan(ndc_adapter *adapter, uint32_t entry)
{
    const vlan_entry *shadow = &adapter->vlans[entry];

    device_write64(&adapter->chip, REG_VLAN_POOLS(entry), shadow->users.pools);
    device_write(&adapter->chip, REG_VLAN(entry), shadow->users.pools ? shadow->vlan | VLAN_VALID : 0);
}

/* As address_entry_for. */
static uint32_t vlan_entry_for(const ndc_adapter *adapter, uint32_t vlan)
{
    uint32_t vacant = VLAN_ENTRIES;

    for (uint32_t entry = 0; entry < VLAN_ENTRIES; entry++) {
        const vlan_entry *shadow = &adapter->vlans[entry];

        if (shadow->users.pools != 0 && shadow->vlan == vlan)
            return entry;
        if (shadow->users.pools == 0 && vacant == VLAN_ENTRIES)
            vacant = entry;
    }
    return vacant;
}

bool vlan_acquire(ndc_adapter *adapter, uint32_t vlan, uint32_t pool)
{
    uint32_t entry = vlan_entry_for(adapter, vlan);

    if (entry == VLAN_ENTRIES)
        return false;
    adapter->vlans[entry].vlan = vlan;
    add_user(&adapter->vlans[entry].users, pool);
    write_vlan(adapter, entry);
    return true;
}

void vlan_release(ndc_adapter *adapter, uint32_t vlan, uint32_t pool)
{
    uint32_t entry = vlan_entry_for(adapter, vlan);

    drop_user(&adapter->vlans[entry].users, pool);
    write_vlan(adapter, entry);
}

void tables_restore(ndc_adapter *adapter)
{
    for (uint32_t entry = 0; entry < ADDRESS_ENTRIES; entry++)
        write_address(adapter, entry);
    for (uint32_t entry = 0; entry < VLAN_ENTRIES; entry++)
        write_vlan(adapter, entry);
}
