/*
 * modbus/ has what masters and servers share: frames, framing and counters.
 * The three forms of a frame on the wire.
 */
#pragma once

enum framing { FRAMING_RTU, FRAMING_ASCII, FRAMING_MBAP };
