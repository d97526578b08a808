/* The register and port functions as imports, for a built driver whose compiler did not inline them. */
#include "nh_device.h"

UCHAR NTAPI ndc_READ_REGISTER_UCHAR(volatile UCHAR *Register)
{
    return READ_REGISTER_UCHAR(Register);
}

VOID NTAPI ndc_WRITE_REGISTER_UCHAR(volatile UCHAR *Register, UCHAR Value)
{
    WRITE_REGISTER_UCHAR(Register, Value);
}

USHORT NTAPI ndc_READ_REGISTER_USHORT(volatile USHORT *Register)
{
    return READ_REGISTER_USHORT(Register);
}

VOID NTAPI ndc_WRITE_REGISTER_USHORT(volatile USHORT *Register, USHORT Value)
{
    WRITE_REGISTER_USHORT(Register, Value);
}

ULONG NTAPI ndc_READ_REGISTER_ULONG(volatile ULONG *Register)
{
    return READ_REGISTER_ULONG(Register);
}

VOID NTAPI ndc_WRITE_REGISTER_ULONG(volatile ULONG *Register, ULONG Value)
{
    WRITE_REGISTER_ULONG(Register, Value);
}

ULONG64 NTAPI ndc_READ_REGISTER_ULONG64(volatile ULONG64 *Register)
{
    return READ_REGISTER_ULONG64(Register);
}

VOID NTAPI ndc_WRITE_REGISTER_ULONG64(volatile ULONG64 *Register, ULONG64 Value)
{
    WRITE_REGISTER_ULONG64(Register, Value);
}

UCHAR NTAPI ndc_READ_PORT_UCHAR(volatile UCHAR *Port)
{
    return READ_PORT_UCHAR(Port);
}

VOID NTAPI ndc_WRITE_PORT_UCHAR(volatile UCHAR *Port, UCHAR Value)
{
    WRITE_PORT_UCHAR(Port, Value);
}

USHORT NTAPI ndc_READ_PORT_USHORT(volatile USHORT *Port)
{
    return READ_PORT_USHORT(Port);
}

VOID NTAPI ndc_WRITE_PORT_USHORT(volatile USHORT *Port, USHORT Value)
{
    WRITE_PORT_USHORT(Port, Value);
}

ULONG NTAPI ndc_READ_PORT_ULONG(volatile ULONG *Port)
{
    return READ_PORT_ULONG(Port);
}

VOID NTAPI ndc_WRITE_PORT_ULONG(volatile ULONG *Port, ULONG Value)
{
    WRITE_PORT_ULONG(Port, Value);
}
