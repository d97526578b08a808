// Objects in pool memory, as kernel C++ makes them.
#pragma once

extern "C" {
#include <ndis.h>
}
#include <new.h>

class Pooled
{
  public:
    virtual ~Pooled() = default;

    static void operator delete(void *memory)
    {
        NdisFreeMemory(memory, 0, 0);
    }
};

template <class Object, class... Arguments> Object *Make(NDIS_HANDLE owner, Arguments... arguments)
{
    void *memory = NdisAllocateMemoryWithTagPriority(owner, sizeof(Object), 'ppCN', NormalPoolPriority);
    return memory ? new (memory) Object(arguments...) : nullptr;
}

template <class Structure> Structure Described(UCHAR type, UCHAR revision)
{
    Structure structure = {};
    structure.Header = {type, revision, sizeof structure};
    return structure;
}
