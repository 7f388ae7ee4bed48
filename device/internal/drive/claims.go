package drive

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"stagewright/device"
)

// Claims keeps a second action off an axis, and lets a stop cancel the first. The zero value is ready.
type Claims struct {
	mutex sync.Mutex
	// busy has an entry for each axis that is claimed: what cancels its motion, or nil.
	busy map[device.Axis]context.CancelCauseFunc
}

// Claim holds an axis until release is called. cancel is nil unless the action is a motion.
func (c *Claims) Claim(axis device.Axis, cancel context.CancelCauseFunc) (release func(), err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if _, busy := c.busy[axis]; busy {
		return nil, fmt.Errorf("%v is busy; wait until it is done, or stop it", axis)
	}
	if c.busy == nil {
		c.busy = map[device.Axis]context.CancelCauseFunc{}
	}
	c.busy[axis] = cancel
	return func() {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		delete(c.busy, axis)
	}, nil
}

// Cancel ends this program's motions on the axes with device.ErrStopped, and returns the axes with those first.
func (c *Claims) Cancel(axes []device.Axis) []device.Axis {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var moving, others []device.Axis
	for _, axis := range axes {
		if cancel := c.busy[axis]; cancel != nil {
			cancel(device.ErrStopped)
			moving = append(moving, axis)
		} else {
			others = append(others, axis)
		}
	}
	return slices.Concat(moving, others)
}

var errLetGo = errors.New("the jog was let go")

// WhileHeld runs a jog with a context that ends when held is closed, so that the
// stop doesn't wait for the next extension. That ending is no error.
func WhileHeld(ctx context.Context, held <-chan struct{}, jog func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		select {
		case <-held:
			cancel(errLetGo)
		case <-ctx.Done():
		}
	}()
	if err := jog(ctx); !errors.Is(err, errLetGo) {
		return err
	}
	return nil
}
