package routine

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

const (
	listFormat = 1
	mostSteps  = 10_000
)

// Kind is what a Step does.
type Kind string

// The kinds. Repeat runs the steps since the last Repeat, or since the start, that many times in all.
const (
	MoveTo Kind = "to"
	MoveBy Kind = "by"
	Wait   Kind = "wait"
	Repeat Kind = "repeat"
)

// Step is one line of a list.
type Step struct {
	Kind  Kind
	Axis  device.Axis // of a move; device.Unnumbered for the one that the list is run on
	Value string      // as typed: a distance, a position's name, a time, or a count

	line int // in its file; 0 if it has none
}

// String returns the step as a file has it.
func (s Step) String() string {
	switch {
	case s.Kind == Wait || s.Kind == Repeat:
		return fmt.Sprintf("%s %s", s.Kind, s.Value)
	case s.Axis == device.Unnumbered:
		return fmt.Sprintf("move %s %s", s.Kind, s.Value)
	}
	return fmt.Sprintf("move %d %s %s", s.Axis, s.Kind, s.Value)
}

var stepLine = regexp.MustCompile(`(?i)^(?:move\s+(?:(?:axis\s*)?(\d)\s+)?(to|by)|(wait|repeat|format))\s*[=:]?\s*(\S.*)$`)

// ReadFile reads a list, whatever its encoding. It checks the syntax; Prepare checks the values.
func ReadFile(path string) ([]Step, error) {
	text, err := textfile.Read(path)
	var steps []Step
	if err == nil {
		steps, err = parse(text)
	}
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return steps, nil
}

func parse(text string) (steps []Step, err error) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if line = textfile.OneLine(line); line == "" {
			continue
		}
		parts := stepLine.FindStringSubmatch(line)
		if parts == nil {
			return nil, fmt.Errorf(`line %d: %q is no step; write "move to 5mm", "move 2 by -1mm", "wait 2s" or "repeat 10"`, number, line)
		}
		step := Step{Kind: Kind(strings.ToLower(parts[2] + parts[3])), Axis: device.Unnumbered, Value: parts[4], line: number}
		if axis, err := strconv.Atoi(parts[1]); err == nil {
			step.Axis = device.Axis(axis)
		}
		switch {
		case step.Kind == "format" && step.Value != strconv.Itoa(listFormat):
			return nil, fmt.Errorf("line %d: it has format %s, and this Stagewright reads format %d", number, step.Value, listFormat)
		case step.Kind == "format":
		case len(steps) == mostSteps:
			return nil, fmt.Errorf("line %d: it has more than %d steps; use repeat", number, mostSteps)
		default:
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return nil, errors.New("it holds no step")
	}
	return steps, nil
}

// WriteFile replaces the file at path atomically. It refuses a step that could not be read again.
func WriteFile(path string, steps []Step) error {
	text := fmt.Sprintf("# Stagewright test run\nformat %d\n", listFormat)
	for i, step := range steps {
		if _, err := parse(step.String()); err != nil || strings.ContainsAny(step.Value, "#\r\n") {
			return fault.Inputf("step %d has no usable value; fill it in, or remove the step", i+1)
		}
		text += step.String() + "\n"
	}
	return fault.Input(atomicfile.Write(path, []byte(text)))
}
