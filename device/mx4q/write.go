package mx4q

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
	"stagewright/device/internal/line"
)

func (d *driver) Write(ctx context.Context, axis device.Axis, from, changes device.Values, arrived func(string, device.Raw)) error {
	if axis == device.Global && len(changes) == 0 {
		return nil
	}
	release, err := d.claim(axis, nil)
	if err != nil {
		return err
	}
	defer release()
	if err := d.vet(ctx, axis, from, changes); err != nil {
		return err
	}
	if err := d.put(ctx, axis, changes, arrived); err != nil {
		return err
	}
	if drive.Touches(changes, "K") { // it is a setting again
		d.notes.set(axis, keptCoupled, 0)
		d.notes.set(axis, keptFactor, 0)
	}
	if drive.Touches(changes, "Y") || len(changes) > 1 { // a lone other value is no new set-up
		d.notes.drop(axis, memoryLost)
	}
	return nil
}

func refusal(axis device.Axis, from, changes device.Values) error {
	return drive.Refusal(axis, model{}.Check(from, changes))
}

// vet checks the changes against what the axis holds now.
func (d *driver) vet(ctx context.Context, axis device.Axis, from, changes device.Values) error {
	if err := refusal(axis, from, changes); err != nil {
		return err
	}
	if _, err := d.standing(ctx, axis); err != nil {
		return err
	}
	reviewed := slices.DeleteFunc(slices.Sorted(maps.Keys(changes)), func(name string) bool {
		return !drive.Touches(from, name) || rowOf(name).Role != device.Setting
	})
	now, err := d.readAll(ctx, axis, append(reviewed, "A", "V")...)
	if err != nil {
		return err
	}
	for _, name := range reviewed {
		if now[name] != from[name] {
			return drive.Changed(axis, &rowOf(name).Parameter, from[name], now[name])
		}
	}
	return refusal(axis, now, changes)
}

// inSafeOrder returns the registers that hold the changes. The sum of A and V stays within
// its limit at every step, and new gains never act with the higher of two current limits.
func inSafeOrder(held, changes device.Values) (registers []string) {
	for _, r := range rows() {
		if register := cmp.Or(r.Register, r.Name); drive.Touches(changes, r.Name) && !slices.Contains(registers, register) {
			registers = append(registers, register)
		}
	}
	postpone := func(register string) {
		if i := slices.Index(registers, register); i >= 0 {
			registers = append(slices.Delete(registers, i, i+1), register)
		}
	}
	if changes["A"]+held["V"] > mostSum {
		postpone("A")
	}
	postpone("F") // it switches L and U on
	if changes["Y"] > held["Y"] {
		postpone("Y")
	}
	return registers
}

// put writes values register by register, and reads each back. arrived may be nil.
func (d *driver) put(ctx context.Context, axis device.Axis, changes device.Values, arrived func(string, device.Raw)) error {
	var held device.Values
	if len(changes) > 1 {
		var err error
		if held, err = d.readAll(ctx, axis, "V", "Y"); err != nil {
			return err
		}
	}
	for _, register := range inSafeOrder(held, changes) {
		names := slices.DeleteFunc(append(fieldsOf(register), register), func(name string) bool { return !drive.Touches(changes, name) })
		got := changes
		err := d.talk(ctx, line.Normal, axis, func(u *unit) {
			if u.write(register, changes); rowOf(register).Role != device.WriteOnly {
				got = u.read(names...)
			}
			if slices.ContainsFunc(names, func(name string) bool { return got[name] != changes[name] }) {
				u.refused() // the error below tells of it
			}
		})
		if err != nil {
			return err
		}
		for _, name := range names {
			if got[name] != changes[name] {
				return drive.NotTaken(axis, &rowOf(name).Parameter, changes[name], got[name])
			}
			if arrived != nil {
				arrived(name, got[name])
			}
		}
	}
	return nil
}

// write leaves every bit of a packed register alone that is not among the changes.
func (u *unit) write(register string, changes device.Values) {
	var mask, bits device.Raw
	for _, name := range fieldsOf(register) {
		if r := rowOf(name); drive.Touches(changes, name) {
			mask, bits = mask|r.mask(), bits|changes[name]<<r.Shift
		}
	}
	switch {
	case mask == 0:
		u.tell(command(register, changes[register]))
	case register != "F":
		u.tell(fmt.Sprintf("%s%06X", register, u.ask(register)&^mask|bits))
	default: // a limit switch may set a blocking flag at any moment, so F is never written whole
		if bits != 0 {
			u.tell(fmt.Sprintf("F+%02X", bits))
		}
		if bits != mask {
			u.tell(fmt.Sprintf("F-%02X", mask&^bits))
		}
	}
}
