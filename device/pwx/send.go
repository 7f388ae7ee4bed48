package pwx

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/device/internal/line"
	"stagewright/internal/fault"
)

// rawEffects is what a raw command does to the state that cannot be asked for.
var rawEffects = map[string]device.Values{
	"ST0": {keptShutDown: 0},
	"ST1": {keptShutDown: 1, keptReferenced: 0},
	"Z":   {keptShutDown: 0, keptReferenced: 0},
	"PZ":  {keptReferenced: 0},
	"SZ0": {keptReferenced: 0}, "SZ1": {keptReferenced: 0}, "SZ2": {keptReferenced: 0},
}

var (
	_ device.Inspector = (*driver)(nil)

	loopStart = regexp.MustCompile(`^L[0-9]`)
	// overwrites leaves out K and Z, which must not wait for a backup.
	overwrites = regexp.MustCompile(`^[0-7](XD|XP|SZ|WV)`)
)

func (d *driver) Affects(text string) (axes []device.Axis) {
	commands, _, _ := d.frame(text) // Send reports what is wrong with it
	for _, command := range commands {
		if axis := device.Axis(command[0] - '0'); overwrites.MatchString(command) && !slices.Contains(axes, axis) {
			axes = append(axes, axis)
		}
	}
	return axes
}

// Send takes one command or several. Each without an address gets that of the one
// before it, or that of the only drive.
func (d *driver) Send(ctx context.Context, text string) (reply string, err error) {
	commands, axes, err := d.frame(text)
	if err != nil {
		return "", err
	}
	err = d.line.Do(ctx, line.Normal, func(w *line.Wire) error {
		return d.protocol.among(w, axes, func() error {
			reply, err = d.protocol.raw(w, commands)
			return err
		})
	})
	if err != nil {
		return "", err
	}
	return reply, d.noteEffects(commands)
}

func (d *driver) frame(text string) (commands []string, axes []device.Axis, err error) {
	if text = strings.TrimSpace(text); text == "" || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return nil, nil, fault.Inputf("send takes commands in plain ASCII, without a line end")
	}
	axis, defining, looping := device.Global, false, false
	if len(d.identity.Axes) == 1 {
		axis = d.identity.Axes[0]
	}
	for command := range strings.FieldsSeq(strings.ToUpper(text)) {
		if command[0] >= '0' && command[0] <= '9' {
			axis, command = device.Axis(command[0]-'0'), command[1:]
		}
		if axis == device.Global {
			return nil, nil, fault.Inputf("on a chain a command starts with its drive's address, as in %d%s", int(d.identity.Axes[0]), command)
		}
		if err := d.checkAxis(axis); err != nil {
			return nil, nil, err
		}
		defining = strings.HasPrefix(command, "XD") || defining && !strings.HasPrefix(command, "XT")
		looping = !defining && loopStart.MatchString(command) || looping && command != "N"
		commands, axes = append(commands, addressed(axis, command)...), append(axes, axis)
	}
	if defining {
		return nil, nil, fault.Inputf("send a sequence from XD to XT in one line, or the drive would store every query that follows")
	}
	if looping {
		return nil, nil, fault.Inputf("send a loop from L to N in one line, or the drive would take in every query that follows")
	}
	slices.Sort(axes)
	return commands, slices.Compact(axes), nil
}

func (d *driver) noteEffects(commands []string) error {
	defining := false
	for _, framed := range commands {
		axis, command := device.Axis(framed[0]-'0'), framed[1:]
		effect := rawEffects[command]
		if number, is := strings.CutPrefix(command, "XP"); is && len(number) == 1 && number >= "0" && number <= "8" {
			effect = device.Values{"XP": device.Raw(number[0] - '0')}
		}
		defining = strings.HasPrefix(command, "XD") || defining && !strings.HasPrefix(command, "XT")
		if effect == nil || defining {
			continue
		}
		if err := d.memory.Keep(axis, effect); err != nil {
			return err
		}
	}
	return nil
}

// raw sends commands once, and returns what comes back beside their echo.
func (p *protocol) raw(w *line.Wire, commands []string) (string, error) {
	if err := p.forget(w); err != nil {
		return "", err
	}
	busy, err := p.write(w, commands)
	if err != nil {
		return "", err
	}
	if _, err := p.listen(w, busy+replyTimeout/2, nil); err != nil {
		return "", err
	}
	if !p.echo { // a listed sequence may hold the same words
		commands = commands[len(commands)-1:]
	}
	return withoutEcho(p.input(), commands), nil
}
