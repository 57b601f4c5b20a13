/*
 * client/ is how another program talks to aquad.
 * The fields of a result, which a newer or older daemon may lack.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* A field that is null or absent gives "", NaN or false. */
const char *field_text(const json_t *object, const char *key);
double field_number(const json_t *object, const char *key);
bool field_flag(const json_t *object, const char *key);
bool field_is(const json_t *object, const char *key, const char *text);

/* NaN for anything but a number. */
double number_of(const json_t *value);
