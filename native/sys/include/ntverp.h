/* The version of the kit, which drivers print or test. */
#pragma once

#define VER_PRODUCTMAJORVERSION 10
#define VER_PRODUCTMINORVERSION 0
#define VER_PRODUCTBUILD 10011
#define VER_PRODUCTBUILD_QFE 16384
