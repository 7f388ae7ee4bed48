package pwx

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"stagewright/device"
)

// factorySequence holds TEST, and runs at power-up, on a new drive.
const factorySequence = 1

var (
	_ device.Warner       = (*driver)(nil)
	_ device.PowerUpStore = (*driver)(nil)

	// setUpOnly matches a sequence such as PlanPowerUp makes.
	setUpOnly = regexp.MustCompile(`^(?:(?:MPI|MPA|MC|(?:SZ|WV|SCA|A|DC|V|OSB|LD)[0-9.]+)(?: |$))+$`)
)

// powerUp is what runs at power-up, as far as can be told: XP cannot be read.
type powerUp struct {
	number   int    // noSequence for none
	chosen   bool   // by Stagewright; otherwise it is the factory's number
	commands string // of that sequence
}

func (p powerUp) runsTest() bool { return slices.Contains(strings.Fields(p.commands), "TEST") }

func (d *driver) powerUp(ctx context.Context, axis device.Axis, kept device.Values) (p powerUp, err error) {
	p.number, p.chosen = powerUpNumber(kept)
	if p.number != int(noSequence) {
		p.commands, err = d.ReadSequence(ctx, axis, p.number)
	}
	return p, err
}

func (d *driver) Warnings(ctx context.Context) (warnings []string, err error) {
	for _, axis := range d.identity.Axes {
		kept, err := d.recall(axis)
		if err != nil {
			return nil, err
		}
		now, err := d.powerUp(ctx, axis, kept)
		if err != nil && !errors.Is(err, device.ErrNotListed) {
			return nil, err
		}
		if now.runsTest() {
			when := "A PWX leaves the factory running it at every power-up, and cannot be asked whether it still does"
			if now.chosen {
				when = "It was chosen to run at every power-up"
			}
			warnings = append(warnings, fmt.Sprintf("Axis %d: sequence %d holds TEST, which turns the motor without end and ignores the limit switches. %s. Set XP=8, or store a set-up as the power-up sequence.", int(axis), now.number, when))
		}
		if kept["LD"] != 0 {
			warnings = append(warnings, fmt.Sprintf("Axis %d: %s", int(axis), limitsWarning(kept["LD"])))
		}
	}
	return warnings, nil
}

func (d *driver) PlanPowerUp(ctx context.Context, axis device.Axis) (plan device.PowerUp, err error) {
	if err := d.checkAxis(axis); err != nil {
		return plan, err
	}
	v, err := d.settings(ctx, axis, "SZ", "WV", "RM")
	if err != nil {
		return plan, err
	}
	now, err := d.powerUp(ctx, axis, v)
	if err != nil {
		return plan, err
	}
	names := []string{"SZ", "WV", "SCA", "LD", "OSB", "RM", "A", "V"}
	if v["DC"] != 0 { // it is 0 at power-up
		names = append(names, "DC")
	}
	plan.New, plan.Replaces = strings.Join(setCommands(v, names...), " "), now.sentence()
	plan.Sequence, plan.Old, err = d.place(ctx, axis, now)
	return plan, err
}

func (p powerUp) sentence() string {
	switch {
	case p.chosen && p.number == int(noSequence):
		return "No sequence runs at power-up now, unless another program has chosen one."
	case p.chosen:
		return fmt.Sprintf("Sequence %d, %q, runs at power-up now, unless another program has chosen otherwise.", p.number, p.commands)
	case p.runsTest():
		return fmt.Sprintf("Unless that was changed, the factory's sequence %d, %q, runs at power-up now and turns the motor.", p.number, p.commands)
	}
	return "The drive cannot be asked which sequence runs at power-up now; whichever it is will no longer run."
}

// place picks the sequence that costs least: the last stored set-up, an empty one,
// or the factory's. Sequence 0 comes first, as the one that the inputs cannot start.
func (d *driver) place(ctx context.Context, axis device.Axis, now powerUp) (number int, old string, err error) {
	if now.chosen && setUpOnly.MatchString(now.commands) {
		return now.number, now.commands, nil
	}
	var held [8]string
	for _, number := range []int{0, 7, 6, 5, 4, 3, 2, 1} {
		if held[number], err = d.ReadSequence(ctx, axis, number); err != nil || held[number] == "" {
			return number, "", err
		}
	}
	if held[factorySequence] == "TEST" {
		number = factorySequence
	}
	return number, held[number], nil
}

func (d *driver) StorePowerUp(ctx context.Context, axis device.Axis, plan device.PowerUp) error {
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	current, err := d.PlanPowerUp(ctx, axis)
	if err != nil {
		return err
	}
	if current != plan {
		return fmt.Errorf("%v: its settings or sequences have changed since the review; review again", axis)
	}
	if err := d.store(ctx, axis, plan.Sequence, plan.Old, plan.New); err != nil {
		return fmt.Errorf("%w; it has not been chosen for the power-up", err)
	}
	ctx = context.WithoutCancel(ctx)
	_, err = d.put(ctx, axis, "XP", device.Raw(plan.Sequence))
	return err
}
