/* Who we are: function 43/14, Read Device Identification, at the basic level. */
#pragma once

#include "aquad/modbus/frame.h"

#define MEI_DEVICE_ID 14

/* `reply` starts as a copy of the request. */
enum exception identity_answer(const struct frame *request, struct frame *reply);

/* The major version in the high byte, and the minor in the low. */
uint16_t identity_version(void);
