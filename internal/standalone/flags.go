package standalone

import (
	"context"
	"strconv"
	"strings"

	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

// UsualFlags is what is read unless the user names others. The manuals don't say how many there are.
const UsualFlags = "1-16"

// Flag is one of the numbered values that a program works with.
type Flag struct {
	Number int   `json:"number"`
	Value  int64 `json:"value"`
}

// ParseNumber reads the number of a flag or a line.
func ParseNumber(text, what string) (int, error) {
	number, err := strconv.ParseUint(strings.TrimSpace(text), 10, 16)
	if err != nil {
		return 0, fault.Inputf("%q is no number of a %s; give one from 0 to 65535", textfile.OneLine(text), what)
	}
	return int(number), nil
}

// ParseFlags reads a list such as "1-8, 38".
func ParseFlags(text string) (numbers []int, err error) {
	const most = 256
	for _, item := range fields(text) {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, notFirst := ParseNumber(from, "flag")
		last, notLast := ParseNumber(to, "flag")
		switch {
		case notFirst != nil || notLast != nil || last < first:
			return nil, fault.Inputf("%q names no flags; give numbers or ranges, such as 1-8, 38", textfile.OneLine(item))
		case len(numbers)+last-first >= most:
			return nil, fault.Inputf("that is more than %d flags; read fewer at a time", most)
		}
		for number := first; number <= last; number++ {
			numbers = append(numbers, number)
		}
	}
	if len(numbers) == 0 {
		return ParseFlags(UsualFlags)
	}
	return numbers, nil
}

// Flags reads some. progress may be nil.
func (s Shelf) Flags(ctx context.Context, numbers []int, progress func(done, total int)) ([]Flag, error) {
	flags := make([]Flag, len(numbers))
	for i, number := range numbers {
		value, err := s.programmer.Flag(ctx, number)
		if err != nil {
			return nil, err
		}
		if flags[i] = (Flag{number, value}); progress != nil {
			progress(i+1, len(numbers))
		}
	}
	return flags, nil
}

// SetFlag returns what the flag holds afterwards, which a running program may have changed already.
func (s Shelf) SetFlag(ctx context.Context, flag Flag) (Flag, error) {
	err := s.programmer.SetFlag(ctx, flag.Number, flag.Value)
	if err == nil {
		flag.Value, err = s.programmer.Flag(ctx, flag.Number)
	}
	return flag, err
}

// ParseFlag reads a flag's number and a value for it.
func ParseFlag(number, value string) (flag Flag, err error) {
	if flag.Number, err = ParseNumber(number, "flag"); err != nil {
		return flag, err
	}
	flag.Value, err = units.ParseWhole(strings.TrimSpace(value))
	return flag, fault.Input(err)
}
