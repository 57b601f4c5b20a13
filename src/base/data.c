#include "aquad/base/data.h"

#include <stdlib.h>

#include "build_config.h"

const char *data_folder(void)
{
	const char *folder = getenv("AQUAD_DATA_DIR");

	return folder && *folder ? folder : AQUAD_DATA_DIR;
}
