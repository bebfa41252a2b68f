// The settings with which highs-sys builds HiGHS. Its own copy of this file may not exist yet when the shim is
// compiled, since Cargo does not order the two build scripts.
#ifndef HCONFIG_H_
#define HCONFIG_H_

#define FAST_BUILD
#define CUPDLP_CPU
#define HIGHS_SHARED_EXTRAS_LIBRARY
#define HIGHS_HAVE_BUILTIN_CLZ
#if defined(__x86_64__) || defined(__i386__)
#define HIGHS_HAVE_MM_PAUSE
#endif

#define HIGHS_GITHASH "n/a"
#define HIGHS_VERSION_MAJOR 1
#define HIGHS_VERSION_MINOR 16
#define HIGHS_VERSION_PATCH 0

#endif
