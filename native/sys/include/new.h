/* Placement new. A driver defines any other form itself. */
#pragma once

#include <stddef.h>

#if defined(__cplusplus) && !defined(__PLACEMENT_NEW_INLINE)
#define __PLACEMENT_NEW_INLINE
extern "C++" {
inline void *operator new(size_t, void *place) noexcept
{
    return place;
}

inline void operator delete(void *, void *) noexcept
{
}
}
#endif
