/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * Where probe descriptions and the web panel's files are.
 */
#pragma once

/* $AQUAD_DATA_DIR, which a run from the source tree sets to its top; else the installed folder. */
const char *data_folder(void);
