package sim

import "context"

// ServePTY answers on a raw pseudo-terminal, which programs open like a serial
// port through a symbolic link made at link. They may open and close it many
// times, and replies that nobody reads never hold up the controller.
//
// An existing link is replaced only if it dangles or was left by a simulator
// that was killed. ready, if not nil, is called once the link can be opened.
// When ctx ends, ServePTY removes the link and returns nil. It works on Linux
// only and returns an error elsewhere.
func (c *Controller) ServePTY(ctx context.Context, link string, ready func()) error {
	return c.servePTY(ctx, link, ready)
}
