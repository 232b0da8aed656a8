/* Rust's standard library takes its random numbers from bcryptprimitives.dll, which Wine 8 lacks.
   This is that library's one function, on top of the older RtlGenRandom. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return count <= MAXDWORD && RtlGenRandom(bytes, (ULONG)count);
}
