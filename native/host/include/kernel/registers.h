/* Mapped registers and ports. Each access reaches the device model. */
#pragma once

PVOID NTAPI MmMapIoSpace(PHYSICAL_ADDRESS Address, SIZE_T Length, MEMORY_CACHING_TYPE Caching);
PVOID NTAPI MmMapIoSpaceEx(PHYSICAL_ADDRESS Address, SIZE_T Length, ULONG Protection);
VOID NTAPI MmUnmapIoSpace(PVOID Address, SIZE_T Length);

#if !defined(_MSC_VER)
ULONG64 ndc_host_read_register(ULONG_PTR address, ULONG width);
VOID ndc_host_write_register(ULONG_PTR address, ULONG width, ULONG64 value);
ULONG ndc_host_read_port(ULONG_PTR port, ULONG width);
VOID ndc_host_write_port(ULONG_PTR port, ULONG width, ULONG value);
#define NDC_READ_REGISTER(type, address) ((type)ndc_host_read_register((ULONG_PTR)(address), sizeof(type)))
#define NDC_WRITE_REGISTER(type, address, value) \
    ndc_host_write_register((ULONG_PTR)(address), sizeof(type), (type)(value))
#define NDC_READ_PORT(type, port) ((type)ndc_host_read_port((ULONG_PTR)(port), sizeof(type)))
#define NDC_WRITE_PORT(type, port, value) ndc_host_write_port((ULONG_PTR)(port), sizeof(type), (type)(value))
#else
#ifdef NDC_REGISTER_CALLS
/* A call costs far less than the trap of an inline access. */
#define NDC_REGISTER_ACCESS(type) \
    type NTAPI READ_REGISTER_##type(volatile type *Register); \
    VOID NTAPI WRITE_REGISTER_##type(volatile type *Register, type Value);
#define NDC_PORT_ACCESS(type) \
    type NTAPI READ_PORT_##type(type *Port); \
    VOID NTAPI WRITE_PORT_##type(type *Port, type Value);
#else
#define NDC_REGISTER_ACCESS(type) \
    static inline type READ_REGISTER_##type(volatile type *address) \
    { \
        _ReadWriteBarrier(); \
        return *address; \
    } \
    static inline VOID WRITE_REGISTER_##type(volatile type *address, type value) \
    { \
        _ReadWriteBarrier(); \
        *address = value; \
        _ReadWriteBarrier(); \
    }
#define NDC_PORT_ACCESS(type) \
    static inline type READ_PORT_##type(type *port) \
    { \
        type value; \
        __asm__ __volatile__("in %1, %0" : "=a"(value) : "d"(PtrToUshort(port)) : "memory"); \
        return value; \
    } \
    static inline VOID WRITE_PORT_##type(type *port, type value) \
    { \
        __asm__ __volatile__("out %0, %1" : : "a"(value), "d"(PtrToUshort(port)) : "memory"); \
    }
#endif
/* clang-format off */
NDC_REGISTER_ACCESS(UCHAR)
NDC_REGISTER_ACCESS(USHORT)
NDC_REGISTER_ACCESS(ULONG)
NDC_REGISTER_ACCESS(ULONG64)
NDC_PORT_ACCESS(UCHAR)
NDC_PORT_ACCESS(USHORT)
NDC_PORT_ACCESS(ULONG)
/* clang-format on */
/* The casts let NDIS's macros, which take an address of any type, be these. */
#define NDC_READ_REGISTER(type, address) (READ_REGISTER_##type)((type *)(ULONG_PTR)(address))
#define NDC_WRITE_REGISTER(type, address, value) (WRITE_REGISTER_##type)((type *)(ULONG_PTR)(address), (type)(value))
#define NDC_READ_PORT(type, port) (READ_PORT_##type)((type *)(ULONG_PTR)(port))
#define NDC_WRITE_PORT(type, port, value) (WRITE_PORT_##type)((type *)(ULONG_PTR)(port), (type)(value))
#endif

#define READ_REGISTER_UCHAR(address) NDC_READ_REGISTER(UCHAR, address)
#define READ_REGISTER_USHORT(address) NDC_READ_REGISTER(USHORT, address)
#define READ_REGISTER_ULONG(address) NDC_READ_REGISTER(ULONG, address)
#define READ_REGISTER_ULONG64(address) NDC_READ_REGISTER(ULONG64, address)
#define WRITE_REGISTER_UCHAR(address, value) NDC_WRITE_REGISTER(UCHAR, address, value)
#define WRITE_REGISTER_USHORT(address, value) NDC_WRITE_REGISTER(USHORT, address, value)
#define WRITE_REGISTER_ULONG(address, value) NDC_WRITE_REGISTER(ULONG, address, value)
#define WRITE_REGISTER_ULONG64(address, value) NDC_WRITE_REGISTER(ULONG64, address, value)
#define READ_PORT_UCHAR(port) NDC_READ_PORT(UCHAR, port)
#define READ_PORT_USHORT(port) NDC_READ_PORT(USHORT, port)
#define READ_PORT_ULONG(port) NDC_READ_PORT(ULONG, port)
#define WRITE_PORT_UCHAR(port, value) NDC_WRITE_PORT(UCHAR, port, value)
#define WRITE_PORT_USHORT(port, value) NDC_WRITE_PORT(USHORT, port, value)
#define WRITE_PORT_ULONG(port, value) NDC_WRITE_PORT(ULONG, port, value)

/* A buffer goes to consecutive registers, and to one port. */
#define NDC_BUFFER_ACCESS(space, type, step) \
    static inline VOID READ_##space##_BUFFER_##type(volatile type *from, type *to, ULONG count) \
    { \
        for (ULONG i = 0; i < count; i++) \
            to[i] = NDC_READ_##space(type, from + i * (step)); \
    } \
    static inline VOID WRITE_##space##_BUFFER_##type(volatile type *to, type *from, ULONG count) \
    { \
        for (ULONG i = 0; i < count; i++) \
            NDC_WRITE_##space(type, to + i * (step), from[i]); \
    }
/* clang-format off */
NDC_BUFFER_ACCESS(REGISTER, UCHAR, 1)
NDC_BUFFER_ACCESS(REGISTER, USHORT, 1)
NDC_BUFFER_ACCESS(REGISTER, ULONG, 1)
NDC_BUFFER_ACCESS(PORT, UCHAR, 0)
NDC_BUFFER_ACCESS(PORT, USHORT, 0)
NDC_BUFFER_ACCESS(PORT, ULONG, 0)
/* clang-format on */
