//go:build !linux

package sim

import (
	"context"
	"fmt"
	"runtime"
)

func (c *Controller) servePTY(context.Context, string, func()) error {
	return fmt.Errorf("the simulator has no pseudo-terminal on %s; serve it on a loopback port instead", runtime.GOOS)
}
