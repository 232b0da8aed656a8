/* The types that Vulkan's platform headers take from window systems. Each system's own headers are
   used where the target has them, and the others get stand-ins. */

#ifdef _WIN32
/* Microsoft's printf lacks some of the standard's formats. */
#define __USE_MINGW_ANSI_STDIO 1
#include <stdint.h>
#include <windows.h>

typedef unsigned long RROutput, VisualID, Window;
typedef uint32_t xcb_visualid_t, xcb_window_t;
typedef struct Display Display;
typedef struct xcb_connection_t xcb_connection_t;
#else
#include <X11/Xlib.h>
#include <X11/extensions/Xrandr.h>
#include <stdint.h>
#include <xcb/xcb.h>

typedef uint32_t DWORD;
typedef void *HANDLE, *HINSTANCE, *HMONITOR, *HWND;
typedef const uint16_t *LPCWSTR;
typedef struct SECURITY_ATTRIBUTES SECURITY_ATTRIBUTES;
#endif

typedef uint32_t zx_handle_t, GgpStreamDescriptor;
typedef uint64_t GgpFrameToken;
typedef struct IDirectFB IDirectFB;
typedef struct IDirectFBSurface IDirectFBSurface;
