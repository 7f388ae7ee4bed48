package mx4q

import (
	"context"
	"errors"
	"fmt"
	"math"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

func (c call) arm(ctx context.Context) (p device.Performance, err error) {
	at, err := c.counts("at")
	if err != nil {
		return p, err
	}
	text := "B*"
	if _, given := c.arguments["at"]; given {
		text = command("B", device.Raw(at))
	}
	err = c.talk(ctx, line.Normal, c.axis, func(u *unit) {
		u.tell(text)
		if p = drive.Saying("The trigger is armed."); u.ask("S")&triggerPassed != 0 {
			p = drive.Saying("The trigger was armed, and has been passed already.")
		}
		if u.ask("F")&autoStart != 0 {
			p.Sentences = append(p.Sentences, "AXEQ is on, so passing it starts the motion that is loaded.")
		}
	})
	return p, err
}

// askB disarms the trigger and starts a capture. It returns S from before.
func (c call) askB(ctx context.Context) (s device.Raw, b device.Counts, err error) {
	err = c.talk(ctx, line.Normal, c.axis, func(u *unit) { s, b = u.ask("S"), device.Counts(u.ask("B")) })
	return s, b, err
}

func (c call) disarm(ctx context.Context) (device.Performance, error) {
	s, b, err := c.askB(ctx)
	p := drive.Saying("The trigger is disarmed.")
	if p.Measured = measuredDistance("point", "Point", b); s&captured != 0 {
		p.Measured = measuredDistance("position", "Captured position", b)
	}
	return p, err
}

func (c call) capture(ctx context.Context) (device.Performance, error) {
	s, b, err := c.askB(ctx)
	p := drive.Saying("Nothing has been caught yet. Run this again after a pulse at the Capture input.")
	if s&captured != 0 {
		p = drive.Saying("The next pulse at the Capture input is caught too.")
		p.Measured = measuredDistance("position", "Captured position", b)
	}
	if s&triggerPassed == 0 {
		p.Sentences = append(p.Sentences, "The trigger is disarmed now.")
	}
	return p, err
}

func (c call) moveWithTrigger(ctx context.Context) (p device.Performance, err error) {
	to, notTo := c.counts("to")
	at, notAt := c.counts("at")
	if err := errors.Join(notTo, notAt); err != nil {
		return p, err
	}
	err = c.move(ctx, func(ctx context.Context, m *motion) error {
		second, err := exactSpeed(math.Abs(c.arguments["speed"]), m.values["A"])
		switch {
		case err != nil:
			return err
		case second["V"] < m.values["A"]:
			return fault.Inputf("speed: with this ramp the least is %.0f counts per second; raise it, or lower A", math.Ceil(float64(m.values["A"])*speedUnit))
		case (at-m.now.position)*(to-at) <= 0 || m.near(at):
			return fault.Inputf("at: the point must lie between the position, %d counts, and the target", m.now.position)
		}
		late, err := m.changeSpeed(ctx, to, at, second["V"])
		if late {
			p = drive.Saying("The point came before the new speed was loaded, so that began later. Start farther from it.")
		}
		return err
	})
	return p, err
}

// changeSpeed loads the second speed once the move runs, since V acts with the next G, which the trigger gives.
func (m *motion) changeSpeed(ctx context.Context, to, at device.Counts, speed device.Raw) (late bool, err error) {
	if err := m.checkTarget(to); err != nil {
		return false, err
	}
	if err := m.equip(ctx, device.Values{"AXEQ": 1}, m.loans.changed(device.Values{"V": speed})); err != nil {
		return false, err
	}
	err = m.launch(ctx, to, fmt.Sprintf("the move to %d counts", to), func(u *unit) {
		u.tell(command("T", device.Raw(to)), command("B", device.Raw(at)), "G", command("V", speed))
		if late = u.ask("S")&triggerPassed != 0; late {
			u.tell("G")
		}
	})
	if err != nil {
		return false, err
	}
	m.values["V"] = min(m.values["V"], speed) // for the guard's patience
	return late, m.arriveAt(ctx, to)
}
