package ps3x

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

func (d *driver) setCounter(ctx context.Context, c call) (device.Performance, error) {
	return d.renumber(ctx, c, "CNT", "The position counter is set.")
}

func (d *driver) setDisplay(ctx context.Context, c call) (device.Performance, error) {
	return d.renumber(ctx, c, "DISPCNT", "The displayed position is set.")
}

// renumber lets a servo's counter be a little off in the read-back: the loop never quite rests.
func (d *driver) renumber(ctx context.Context, c call, name, sentence string) (device.Performance, error) {
	position := device.Raw(math.Round(c.arguments["position"]))
	if err := d.model.Table().Find(name).Validate(position); err != nil {
		return device.Performance{}, fault.Inputf("%v: %v", c.axis, err)
	}
	return said("%s", sentence), d.whileAtRest(ctx, c.axis, func(device.Condition) error {
		if err := d.command(ctx, fmt.Sprintf("%s=%d", addressed(name, c.axis), position), replyTimeout); err != nil {
			return err
		}
		v, err := d.readAll(ctx, c.axis, name, "MOTYPE")
		const unrest = 100 // counts
		if off := max(v[name]-position, position-v[name]); err == nil && (off > unrest || off > 0 && d.model.Motor(v) == device.Stepper) {
			return fmt.Errorf("%v: %s was written as %d but reads back as %d; try again", c.axis, name, position, v[name])
		}
		return err
	})
}

func (d *driver) readings(ctx context.Context, c call) (result device.Performance, err error) {
	v, err := d.readAll(ctx, c.axis, "MOTYPE", "FST")
	if err != nil {
		return result, err
	}
	names := []string{"VACT", "HYST", "MXSTROKE"}
	if d.model.Motor(v) != device.Stepper {
		names = []string{"VACT", "CMDPOS", "ENCPOS", "POSERR", "HYST", "MXSTROKE"}
	}
	for _, name := range names {
		value, err := d.Read(ctx, c.axis, name)
		if errors.Is(err, device.ErrUnsupported) {
			continue
		}
		if err != nil {
			return device.Performance{}, err
		}
		p := d.model.Table().Find(name)
		result.Measured = append(result.Measured, device.Measured{Name: name, Label: p.Label, Quantity: p.Quantity, Amount: float64(value) * d.model.Scale(p, v)})
	}
	return result, nil
}

// The bits of the output stage, from section 7.5.
const (
	blankingBit device.Raw = 0b0001
	decayBits   device.Raw = 0b1100
)

func (d *driver) setDecay(ctx context.Context, c call) (device.Performance, error) {
	return d.setStageBits(ctx, c.axis, decayBits, device.Raw(c.arguments["decay"])<<2)
}

func (d *driver) setBlanking(ctx context.Context, c call) (device.Performance, error) {
	return d.setStageBits(ctx, c.axis, blankingBit, device.Raw(c.arguments["time"]))
}

func (d *driver) setStageBits(ctx context.Context, axis device.Axis, field, bits device.Raw) (device.Performance, error) {
	return said("Sent. It is in force once the motor is powered on."), d.whileAtRest(ctx, axis, func(condition device.Condition) (err error) {
		if condition.Powered {
			return fmt.Errorf("%v is powered; power it off first, since the output stage is set up before it comes on", axis)
		}
		if cleared := field &^ bits; cleared != 0 {
			_, err = d.put(ctx, axis, "ETTLOUTC", cleared)
		}
		if err == nil && bits != 0 {
			_, err = d.put(ctx, axis, "ETTLOUTS", bits)
		}
		return err
	})
}

// readErrors keeps what it has read even if the rest fails, since the controller no longer has it.
func (d *driver) readErrors(ctx context.Context, _ call) (device.Performance, error) {
	const depth = 20
	var codes []string
	for range depth {
		code, err := d.nextError(ctx)
		if err != nil && len(codes) > 0 {
			err = fmt.Errorf("the error memory gave %s, and then: %w", strings.Join(codes, ", "), err)
		}
		if err != nil {
			return device.Performance{}, err
		}
		if code == 0 {
			break
		}
		codes = append(codes, fmt.Sprintf("%04d", code))
	}
	if len(codes) == 0 {
		return said("The error memory is empty."), nil
	}
	return device.Performance{Sentences: []string{
		"The error memory held: " + strings.Join(codes, ", ") + ".",
		"Reading has removed them. The maker publishes no table of the codes, and can say what they mean.",
	}}, nil
}

func (d *driver) nextError(ctx context.Context) (int, error) {
	reply, err := d.askOnce(ctx, "?ERR")
	if err != nil {
		return 0, err
	}
	digits, _, _ := strings.Cut(reply, " ")
	code, err := strconv.Atoi(digits)
	if err != nil {
		return 0, fmt.Errorf("?ERR was answered with %q, which is no code; check the cable", reply)
	}
	return code, nil
}

// askOnce is for a line whose reply comes with an effect, so that it must not be repeated.
func (d *driver) askOnce(ctx context.Context, text string) (reply string, err error) {
	err = d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		reply, err = d.protocol.ask(w, text, slowTimeout)
		if reply == "OK" { // ahead of the value, or left from a stop
			reply, err = w.ReadLine(slowTimeout)
		}
		if !errors.Is(err, line.ErrTimeout) {
			return err
		}
		w.Overdue = true
		if err := d.protocol.verdict(w, text); err != nil {
			return err
		}
		return unanswered(text)
	})
	return reply, err
}

func (d *driver) clearErrors(ctx context.Context, _ call) (device.Performance, error) {
	return said("The error memory is empty."), d.command(ctx, "ERRCLEAR", slowTimeout)
}

func (d *driver) versions(ctx context.Context, _ call) (device.Performance, error) {
	result := said("Firmware: %s", d.identity.Firmware)
	for _, item := range [][2]string{{"?MCTRVER", "Motion processor"}, {"?PCHECK", "Checksum of the program memory"}} {
		reply, err := d.askOnce(ctx, item[0]) // for its patience: the checksum is worked out on asking
		if errors.Is(err, device.ErrUnsupported) {
			continue
		}
		if err != nil {
			return device.Performance{}, err
		}
		result.Sentences = append(result.Sentences, item[1]+": "+textfile.OneLine(reply))
	}
	return result, nil
}
