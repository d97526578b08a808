/* Security descriptors. They are built as in Windows, and guard nothing, since no application opens an object. */
#include "nh_kernel.h"

#define NT_AUTHORITY 5
#define BUILT_IN_DOMAIN 32

typedef struct known_sid {
    SID start;
    ULONG second;
} known_sid;

/* clang-format off */
#define KNOWN(authority, count, first, second) &(const known_sid){{SID_REVISION, count, {{[5] = authority}}, {first}}, second}
#define NT(first) KNOWN(NT_AUTHORITY, 1, first, 0)
#define ALIAS(second) KNOWN(NT_AUTHORITY, 2, BUILT_IN_DOMAIN, second)
/* SE_EXPORTS. A privilege is a LUID, whose upper half is 0. */
static const struct {
    ULONGLONG privileges[23];
    const known_sid *sids[22];
    ULONGLONG later_privileges[3];
    const known_sid *service_sids[2];
} EXPORTS = {
    {2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 14, 11, 12, 13, 16, 17, 18, 19, 20, 21, 22, 23, 24},
    {KNOWN(0, 1, 0, 0), KNOWN(1, 1, 0, 0), KNOWN(2, 1, 0, 0), KNOWN(3, 1, 0, 0), KNOWN(3, 1, 1, 0),
     KNOWN(NT_AUTHORITY, 0, 0, 0), NT(1), NT(2), NT(3), NT(4), NT(18), ALIAS(544), ALIAS(545), ALIAS(546), ALIAS(547),
     ALIAS(548), ALIAS(549), ALIAS(550), ALIAS(551), NT(11), NT(12), NT(7)},
    {25, 26, 27},
    {NT(19), NT(20)},
};
/* clang-format on */

NH_DATA const void *SeExports = &EXPORTS;

ULONG NTAPI RtlLengthRequiredSid(ULONG Count)
{
    return UFIELD_OFFSET(SID, SubAuthority) + Count * sizeof(ULONG);
}

ULONG NTAPI RtlLengthSid(PSID Sid)
{
    return RtlLengthRequiredSid(((PISID)Sid)->SubAuthorityCount);
}

NTSTATUS NTAPI RtlInitializeSid(PSID Sid, PSID_IDENTIFIER_AUTHORITY Authority, UCHAR Count)
{
    memcpy(Sid, &(SID){SID_REVISION, Count, *Authority, {0}}, RtlLengthRequiredSid(0));
    return STATUS_SUCCESS;
}

PULONG NTAPI RtlSubAuthoritySid(PSID Sid, ULONG Index)
{
    return (PULONG)((PUCHAR)Sid + RtlLengthRequiredSid(Index));
}

NTSTATUS NTAPI RtlCreateAcl(PACL Acl, ULONG Length, ULONG Revision)
{
    if (Length < sizeof *Acl)
        return STATUS_BUFFER_TOO_SMALL;
    *Acl = (ACL){.AclRevision = (UCHAR)Revision, .AclSize = (USHORT)Length};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlAddAccessAllowedAce(PACL Acl, ULONG Revision, ACCESS_MASK Access, PSID Sid)
{
    size_t used = sizeof *Acl, size = offsetof(ACCESS_ALLOWED_ACE, SidStart) + RtlLengthSid(Sid);
    PACCESS_ALLOWED_ACE entry;

    (void)Revision;
    for (USHORT i = 0; i < Acl->AceCount; i++)
        used += ((PACE_HEADER)((PUCHAR)Acl + used))->AceSize;
    if (used + size > Acl->AclSize)
        return STATUS_ALLOTTED_SPACE_EXCEEDED;
    entry = (PACCESS_ALLOWED_ACE)((PUCHAR)Acl + used);
    *entry = (ACCESS_ALLOWED_ACE){.Header.AceSize = (USHORT)size, .Mask = Access};
    memcpy((PUCHAR)entry + offsetof(ACCESS_ALLOWED_ACE, SidStart), Sid, RtlLengthSid(Sid));
    Acl->AceCount++;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlCreateSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor, ULONG Revision)
{
    *(PISECURITY_DESCRIPTOR)Descriptor = (SECURITY_DESCRIPTOR){.Revision = (UCHAR)Revision};
    return STATUS_SUCCESS;
}

BOOLEAN NTAPI RtlValidSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor)
{
    return *(PUCHAR)Descriptor == SECURITY_DESCRIPTOR_REVISION;
}

NTSTATUS NTAPI RtlSetDaclSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor, BOOLEAN Present, PACL Dacl,
                                            BOOLEAN Defaulted)
{
    PISECURITY_DESCRIPTOR descriptor = Descriptor;

    (void)Defaulted;
    descriptor->Control = (descriptor->Control & ~SE_DACL_PRESENT) | (Present ? SE_DACL_PRESENT : 0);
    descriptor->Dacl = Present ? Dacl : NULL;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlSetOwnerSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor, PSID Owner, BOOLEAN Defaulted)
{
    (void)Defaulted;
    ((PISECURITY_DESCRIPTOR)Descriptor)->Owner = Owner;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlSetGroupSecurityDescriptor(PSECURITY_DESCRIPTOR Descriptor, PSID Group, BOOLEAN Defaulted)
{
    (void)Defaulted;
    ((PISECURITY_DESCRIPTOR)Descriptor)->Group = Group;
    return STATUS_SUCCESS;
}

/* The self-relative form has offsets of 32 bits in place of the four pointers, and the parts behind them. */
NTSTATUS NTAPI RtlAbsoluteToSelfRelativeSD(PSECURITY_DESCRIPTOR Absolute, PSECURITY_DESCRIPTOR Relative, PULONG Length)
{
    const SECURITY_DESCRIPTOR *from = Absolute;
    const void *parts[] = {from->Owner, from->Group, from->Sacl, from->Dacl};
    ULONG sizes[] = {from->Owner ? RtlLengthSid(from->Owner) : 0, from->Group ? RtlLengthSid(from->Group) : 0,
                     from->Sacl ? from->Sacl->AclSize : 0, from->Dacl ? from->Dacl->AclSize : 0};
    ULONG *words = Relative, used = (1 + RTL_NUMBER_OF(parts)) * sizeof *words;
    ULONG needed = used + sizes[0] + sizes[1] + sizes[2] + sizes[3];

    if (*Length < needed) {
        *Length = needed;
        return STATUS_BUFFER_TOO_SMALL;
    }
    words[0] = from->Revision | (ULONG)(from->Control | SE_SELF_RELATIVE) << 16;
    for (size_t i = 0; i < RTL_NUMBER_OF(parts); used += sizes[i++]) {
        words[1 + i] = parts[i] ? used : 0;
        RtlCopyMemory((PUCHAR)Relative + used, parts[i], sizes[i]);
    }
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ZwSetSecurityObject(HANDLE Handle, SECURITY_INFORMATION Parts, PSECURITY_DESCRIPTOR Descriptor)
{
    (void)Handle, (void)Parts, (void)Descriptor;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ObSetSecurityObjectByPointer(PVOID Object, SECURITY_INFORMATION Parts, PSECURITY_DESCRIPTOR Descriptor)
{
    (void)Object, (void)Parts, (void)Descriptor;
    return STATUS_SUCCESS;
}

PGENERIC_MAPPING NTAPI IoGetFileObjectGenericMapping(VOID)
{
    static GENERIC_MAPPING mapping = {0x120089, 0x120116, 0x1200A0, FILE_ALL_ACCESS};

    return &mapping;
}
