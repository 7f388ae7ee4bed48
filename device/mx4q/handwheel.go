package mx4q

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// percentPerK is what one raw K is.
const percentPerK = 100.0 / 0x10000

func factorText(k device.Raw) string { return units.Number(float64(k)*percentPerK) + " %" }

func (c call) couple(ctx context.Context) (device.Performance, error) {
	percent, given := c.arguments["factor"]
	k := device.Raw(math.Round(percent / percentPerK))
	if most := rowOf("K").Range[1]; given && (k == 0 || k < -most || k > most) {
		return device.Performance{}, fault.Inputf("factor: give more than %s and less than 12800 %%, with either sign; a stop uncouples the handwheel", factorText(1))
	}
	var p device.Performance
	err := c.move(ctx, func(ctx context.Context, m *motion) error {
		held, err := c.Read(ctx, c.axis, "K")
		if err != nil {
			return err
		}
		if k = cmp.Or(k, held, c.notes.get(c.axis, keptFactor)); k == 0 {
			return fault.Inputf("factor: there is no last one; give it, as in 100 %%")
		}
		if err := m.settle(ctx); err != nil { // the handwheel acts only in position
			return err
		}
		if p = drive.Saying("The motor follows the handwheel at " + factorText(k) + "."); held != 0 && held != k {
			p.Sentences = append(p.Sentences, "The factor was "+factorText(held)+".")
		}
		c.notes.set(c.axis, keptCoupled, k)
		return c.put(ctx, c.axis, device.Values{"K": k}, nil)
	})
	return p, err
}

// uncouple clears K, and keeps its value on this computer.
func (u *unit) uncouple() {
	if k := u.read("K")["K"]; k != 0 {
		u.tell("K0")
		u.notes.set(u.address, keptFactor, k)
		if u.err == nil && u.notes.get(u.address, keptCoupled) != k {
			u.notes.set(u.address, keptCoupled, 0)
		}
	}
}

// endCoupling uncouples a handwheel that the function has coupled, and reports whether there was one.
func (u *unit) endCoupling() bool {
	coupled := u.notes.get(u.address, keptCoupled)
	if coupled == 0 || u.read("K")["K"] != coupled {
		return false
	}
	u.uncouple()
	return true
}

// stopFollowing uncouples the handwheel of an axis that moves though no profile runs. Otherwise K stays, as a stored setting.
func (d *driver) stopFollowing(ctx context.Context, axis device.Axis) (followed bool, err error) {
	var k, before device.Raw
	err = d.talk(ctx, line.Urgent, axis, func(u *unit) {
		if k = u.ask("K"); k != 0 {
			before = u.ask("P")
		}
	})
	if err != nil || k == 0 {
		return false, err
	}
	if err := drive.Sleep(ctx, stillTime); err != nil {
		return false, err
	}
	err = d.talk(ctx, line.Urgent, axis, func(u *unit) {
		now := u.look()
		if followed = now.powered() && apart(now.position, device.Counts(before)) > unrest; followed {
			u.uncouple()
		}
	})
	return followed, err
}

// wheelText tells of a coupled handwheel, and of a stored factor that a stop has had to clear.
func (d *driver) wheelText(axis device.Axis, now sight) string {
	switch last := d.notes.get(axis, keptFactor); {
	case now.coupled:
		return "It follows the handwheel."
	case last != 0 && now.powered() && d.notes.get(axis, keptCoupled) == 0:
		return fmt.Sprintf("A stop has uncoupled the handwheel, whose factor was %s.", factorText(last))
	}
	return ""
}
