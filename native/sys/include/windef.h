/* The basic types of user mode, which headers shared with applications use. */
#pragma once

#include <ntdef.h>

#define WINAPI
#define CALLBACK
#define FAR
#define NEAR
#define MAX_PATH 260

typedef int BOOL, *PBOOL, *LPBOOL, *LPINT;
typedef BYTE *LPBYTE;
typedef WORD *LPWORD;
typedef LONG *LPLONG;
typedef float FLOAT;

#define LOBYTE(value) ((BYTE)(DWORD_PTR)(value))
#define HIBYTE(value) ((BYTE)((DWORD_PTR)(value) >> 8))
#define LOWORD(value) ((WORD)(DWORD_PTR)(value))
#define HIWORD(value) ((WORD)((DWORD_PTR)(value) >> 16))
#define MAKEWORD(low, high) ((WORD)(LOBYTE(low) | LOBYTE(high) << 8))
#define MAKELONG(low, high) ((LONG)(LOWORD(low) | (DWORD)LOWORD(high) << 16))
