package mx4q

import (
	"context"
	"fmt"
	"time"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

const restartCommand, eraseCommand = "_*7C", "_*3A"

// outputStages are by the code that a factory reset leaves in J.
var outputStages = map[device.Raw]string{
	0x10: "an MD4Q of the type EK or DKK", 0x20: "an MA4Q", 0x30: "an MD4QC", 0x40: "an MA4QC",
	0x50: "an MD4Q of the B type, from revision E", 0x60: "an MD4Q of the B type, up to revision D",
}

func (c call) restart(ctx context.Context) (device.Performance, error) {
	return c.whileStanding(ctx, func(sight) (device.Performance, error) {
		p := drive.Saying("The unit has restarted. Power the axis on, and reference it.")
		p.Restarted = true
		return p, c.reset(ctx, restartCommand, restarted)
	})
}

func (c call) erase(ctx context.Context) (device.Performance, error) {
	return c.whileStanding(ctx, func(sight) (p device.Performance, err error) {
		if err := c.reset(ctx, eraseCommand, memoryLost); err != nil {
			return p, err
		}
		c.notes.set(c.axis, keptFactor, 0)
		c.notes.set(c.axis, keptCoupled, 0)
		code, err := c.Read(ctx, c.axis, "J")
		p = drive.Saying("The unit has its factory settings. Lower the current limit Y before you power the motor, or import a backup.")
		if name, known := outputStages[code]; known {
			p.Sentences = append(p.Sentences, "Its output stage is that of "+name+".")
		}
		p.Restarted = true
		return p, err
	})
}

// reset waits until the unit answers again. It may restart before it sends its ACK; then the flag proof has to show it.
func (c call) reset(ctx context.Context, text string, proof device.Raw) error {
	const patience = 10 * time.Second // the manual gives no time
	var acknowledged bool
	err := c.talk(ctx, line.Normal, c.axis, func(u *unit) {
		u.flags()
		acknowledged = u.once(text)
	})
	if err != nil {
		return err
	}
	var flags device.Raw
	for deadline := time.Now().Add(patience); ; {
		err = c.talk(ctx, line.Normal, c.axis, func(u *unit) { flags = u.errors(refusals) })
		if !curable(err) || time.Now().After(deadline) {
			break
		}
	}
	switch {
	case err != nil:
		return fmt.Errorf("%v doesn't answer after %s: %w", c.axis, text, err)
	case flags&proof == 0 && (!acknowledged || flags&commandError != 0):
		return fmt.Errorf("%v shows no sign of having carried out %s; check the cable, and try again", c.axis, text)
	}
	return nil
}
