package ps

import (
	"encoding/hex"
	"math"
)

const (
	// The manuals give no limit to the numbers of lines and flags.
	programNumbers   = 1 << 16
	programLineBytes = 16
)

// program is the stand-alone program. What a line means is not published, so none has an effect.
type program struct {
	Lines   map[int]string `json:",omitempty"` // in hex
	Flags   map[int]int64  `json:",omitempty"`
	Running bool           `json:",omitempty"`
	Stale   bool           `json:",omitempty"` // a line was loaded since SACHKS
}

var programCommands = map[string]handler{
	"SALOAD": numbered(programNumbers, loadProgramLine),
	"SACHKS": unitAction(func(c *Controller) { c.Program.Stale = false }),
	"SAEXEC": numbered(2, func(c *Controller, run int, _ request) (string, error) {
		c.Program.Running = run == 1
		return "", nil
	}),
	"SASTEP": numbered(programNumbers, func(_ *Controller, line int, _ request) (string, error) {
		return decimal(int64(line+1) % programNumbers), nil
	}),
	"SAMEM": numbered(programNumbers, setFlag),
	"?SAMEM": numbered(programNumbers, func(c *Controller, flag int, _ request) (string, error) {
		return decimal(c.Program.Flags[flag]), nil
	}),
}

func loadProgramLine(c *Controller, line int, r request) (string, error) {
	if content, err := hex.DecodeString(r.value); err != nil || len(content) != programLineBytes {
		return "", errAfterEqual
	}
	store(&c.Program.Lines, line, r.value)
	c.Program.Stale = true
	return "", nil
}

func setFlag(c *Controller, flag int, r request) (string, error) {
	value, err := r.number(math.MinInt32, math.MaxInt32)
	if err != nil {
		return "", err
	}
	store(&c.Program.Flags, flag, value)
	return "", nil
}

// store makes the map at its first entry, so that an unused one stays out of the saved state.
func store[V any](m *map[int]V, key int, value V) {
	if *m == nil {
		*m = map[int]V{}
	}
	(*m)[key] = value
}
