/* A pin is driven at once, on the loop. */
#include <stdio.h>
#include <stdlib.h>

#include "backend.h"
#include "pin.h"

struct pin_backend {
	struct hw_backend backend;
	struct pin pin;
	bool warned;
};

static struct hw_backend *create(const struct hw_host *host)
{
	struct pin_backend *self = calloc(1, sizeof(*self));

	return self ? &self->backend : NULL;
}

static enum hw_result find(struct hw_backend *backend, const struct hw_output_settings *settings)
{
	struct pin *pin = &((struct pin_backend *)backend)->pin;

	if (!pin_find(pin, settings->address, &backend->why))
		return HW_FAILED;
	snprintf(backend->identity, sizeof(backend->identity), "%s:%u", pin->chip, pin->offset);
	return HW_DONE;
}

static enum hw_result drive(struct hw_backend *backend, const struct hw_output_settings *settings,
                            double level)
{
	struct pin_backend *self = (struct pin_backend *)backend;

	if (!pin_drive(&self->pin, level != 0, &backend->why)) {
		pin_release(&self->pin);
		return HW_FAILED;
	}
	if (!self->warned && (settings->stop_level != 0) != settings->active_low)
		self->warned = !pin_keeps_on(&self->pin, settings->active_low, &backend->warning);
	return HW_DONE;
}

static void free_backend(struct hw_backend *backend)
{
	pin_release(&((struct pin_backend *)backend)->pin);
	free(backend);
}

const struct hw_backend_ops pin_backend_ops = {
	.create = create,
	.find = find,
	.drive = drive,
	.free = free_backend,
};
