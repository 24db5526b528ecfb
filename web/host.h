// What C asks of src/instance.js. Fields cross by their names, so that
// JavaScript need not know any struct's layout.

#ifndef HYBRIDWEBP_WEB_HOST_H_
#define HYBRIDWEBP_WEB_HOST_H_

#include "hybridwebp.h"

#define IMPORTED(name) __attribute__((import_module("host"), import_name(name)))

IMPORTED("reportNumber") void ReportNumber(const char* name, double value);
IMPORTED("reportBytes")
void ReportBytes(const char* name, const uint8_t* data, size_t size);
// `otherwise` is for a name that JavaScript has no number for.
IMPORTED("askNumber") double AskNumber(const char* name, double otherwise);
// Returns where the frame's samples are, until the next call.
IMPORTED("askFrame") const void* AskFrame(int index);

#endif  // HYBRIDWEBP_WEB_HOST_H_
