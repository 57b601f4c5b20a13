#pragma once

enum framing { FRAMING_RTU, FRAMING_ASCII, FRAMING_MBAP };
