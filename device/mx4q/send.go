package mx4q

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

var _ device.Inspector = (*driver)(nil)

var (
	addressPrefix = regexp.MustCompile(`^@ ?0*([0-9A-F])(?: +|$)`)
	rawQuery      = regexp.MustCompile(`^([@A-FJ-LOPS-VXY\\]|I ?0*[0-9A])$`)
	oddReset      = regexp.MustCompile(`^_.*(7C|3A)$`)
	rawSetting    = regexp.MustCompile(`^[ACDFKLUVXYZ_].`)
)

// parse returns a raw line's unit and its command, which is empty if the line only names a unit.
func (d *driver) parse(text string) (axis device.Axis, raw string, err error) {
	raw = strings.ToUpper(strings.TrimSpace(text))
	if raw == "" || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return 0, "", fault.Inputf("send takes one command in plain ASCII, without STX, ETX or checksum")
	}
	switch prefix, chosen := addressPrefix.FindStringSubmatch(raw), d.chosen.Load(); {
	case prefix != nil:
		axis, raw = device.Axis(strings.Index("0123456789ABCDEF", prefix[1])), raw[len(prefix[0]):]
	case chosen != nil:
		axis = *chosen
	case len(d.identity.Axes) == 1:
		axis = d.identity.Axes[0]
	default:
		return 0, "", fault.Inputf("there are %d units on this line; choose the axis, or put its address first, as in \"@%d %s\"", len(d.identity.Axes), int(d.identity.Axes[0]), raw)
	}
	if reset := oddReset.FindStringSubmatch(raw); reset != nil && raw != restartCommand && raw != eraseCommand {
		return 0, "", fault.Inputf("write a reset as _*%s, so that it is known for one", reset[1])
	}
	return axis, raw, d.checkAxis(axis)
}

func (d *driver) Affects(text string) []device.Axis {
	if axis, raw, err := d.parse(text); err == nil && rawSetting.MatchString(raw) {
		return []device.Axis{axis}
	}
	return nil
}

// Send takes one command, perhaps after an address such as "@5 ". An address alone holds for the later lines.
func (d *driver) Send(ctx context.Context, text string) (reply string, err error) {
	axis, raw, err := d.parse(text)
	if err != nil {
		return "", err
	}
	err = d.talk(ctx, line.Normal, axis, func(u *unit) {
		switch {
		case raw == "":
			d.chosen.Store(&axis)
		case raw == "E": // as if nobody had read it before
			if reply = fmt.Sprintf("E%02X", u.read("E")["E"]); u.err == nil {
				d.notes.drop(axis, clearedByReading)
			}
		case rawQuery.MatchString(raw):
			reply = u.repeat(raw, true)
		default:
			u.raw(raw)
		}
	})
	if err != nil {
		return "", err
	}
	return reply, nil
}

// raw sends a command once, and finds out whether it ran.
func (u *unit) raw(text string) {
	u.flags()
	if !u.once(text) && u.err == nil {
		u.err = fmt.Errorf("%w: %v did not acknowledge %s, which may or may not have run; it is not repeated, since it could move twice", device.ErrLine, u.address, text)
	}
	if text == restartCommand || text == eraseCommand { // it restarts, and is deaf for a time that the manual doesn't give
		return
	}
	switch flags := u.errors(refusals); {
	case u.err != nil:
	case flags&targetError != 0:
		u.err = fmt.Errorf("%v answers %s with TarErr: the target is beyond a software limit", u.address, text)
	case flags&commandError != 0:
		u.err = fmt.Errorf("%v refused %s with CmdErr; check the command, its range, and for a motion that the torque is on and the direction free", u.address, text)
	case text == "Z0" || text == "Z8":
		u.notes.change(u.address, keptUnfinished, 1, 0)
	}
}
