// Package routine holds named positions, and runs lists of moves, waits and repeats.
package routine

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
	"stagewright/paramset"
)

const positionsFormat = 1

// Position is a named place on a stage.
type Position struct {
	Name   string
	Counts device.Counts
}

// Positions is the named places of the stage on one axis. They are kept in the stage's unit, so
// they outlast a change of microsteps. Another stage on the axis has its own.
type Positions struct {
	Folder string // the unit's, as in paramset.Bench
	Axis   device.Axis
	View   paramset.View
}

type positionsFile struct {
	Format   int           `toml:"format"`
	Position []storedPlace `toml:"position"`
}

type storedPlace struct {
	Axis  device.Axis `toml:"axis"`
	Stage string      `toml:"stage"`
	Name  string      `toml:"name"`
	At    float64     `toml:"at"`
	Unit  string      `toml:"unit"`
}

func (p Positions) path() string { return filepath.Join(p.Folder, "positions.toml") }

func (p Positions) read() ([]storedPlace, error) {
	if _, err := os.Stat(p.path()); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var file positionsFile
	var meta toml.MetaData
	text, err := textfile.Read(p.path())
	if err == nil {
		meta, err = toml.Decode(text, &file)
	}
	switch {
	case err != nil:
	case file.Format != positionsFormat:
		err = fmt.Errorf("it has format %d, and this Stagewright reads format %d", file.Format, positionsFormat)
	case len(meta.Undecoded()) > 0:
		err = fmt.Errorf("the key %v is unknown", meta.Undecoded()[0])
	case slices.ContainsFunc(file.Position, func(s storedPlace) bool { return !(math.Abs(s.At) < 1e12) }):
		err = errors.New("a position is no number")
	}
	if err != nil {
		return nil, fault.Inputf("%s: %w; mend the file, or move it away", p.path(), err)
	}
	return file.Position, nil
}

// place returns what a position of this stage is stored as.
func (p Positions) place(name string, counts device.Counts) storedPlace {
	unit, perUnit := p.View.Unit()
	place := storedPlace{Axis: p.Axis, Name: name, At: units.Tidy(float64(counts) / perUnit), Unit: unit}
	if p.View.Stage != nil {
		place.Stage = p.View.Stage.Name
	}
	return place
}

func (s storedPlace) sameStage(other storedPlace) bool {
	return s.Axis == other.Axis && s.Stage == other.Stage && s.Unit == other.Unit
}

// List returns them in the order in which they were named.
func (p Positions) List() (positions []Position, err error) {
	all, err := p.read()
	_, perUnit := p.View.Unit()
	for _, stored := range all {
		if stored.sameStage(p.place("", 0)) {
			positions = append(positions, Position{textfile.OneLine(stored.Name), device.Counts(math.Round(stored.At * perUnit))})
		}
	}
	return positions, err
}

// Resolve reads a number with its unit, or else the name of a position.
func (p Positions) Resolve(text string) (device.Counts, error) {
	if !isName(text) {
		return p.View.ParseDistance(text)
	}
	positions, err := p.List()
	if err != nil {
		return 0, err
	}
	for _, position := range positions {
		if strings.EqualFold(position.Name, strings.TrimSpace(text)) {
			return position.Counts, nil
		}
	}
	return 0, fault.Inputf("%q is not a number, such as 2.5mm, nor a named position of %v", text, p.Axis)
}

func isName(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(text))
	return unicode.IsLetter(first)
}

// Keep names a position, or moves the one of that name.
func (p Positions) Keep(name string, counts device.Counts) error {
	if name = textfile.OneLine(name); !isName(name) || strings.Contains(name, "#") {
		return fault.Inputf("%q cannot name a position; start it with a letter, so that it is not taken for a number, and leave # out", name)
	}
	return p.change(name, func(all []storedPlace, at int) ([]storedPlace, error) {
		if at < 0 {
			return append(all, p.place(name, counts)), nil
		}
		all[at] = p.place(name, counts)
		return all, nil
	})
}

// Remove forgets a position.
func (p Positions) Remove(name string) error {
	return p.change(name, func(all []storedPlace, at int) ([]storedPlace, error) {
		if at < 0 {
			return nil, fault.Inputf("%v has no position %q", p.Axis, name)
		}
		return slices.Delete(all, at, at+1), nil
	})
}

// change gives edit the index of the named position, or -1.
func (p Positions) change(name string, edit func(all []storedPlace, at int) ([]storedPlace, error)) error {
	all, err := p.read()
	if err != nil {
		return err
	}
	all, err = edit(all, slices.IndexFunc(all, func(s storedPlace) bool { return s.sameStage(p.place("", 0)) && strings.EqualFold(s.Name, name) }))
	if err != nil {
		return err
	}
	data, err := toml.Marshal(positionsFile{positionsFormat, all})
	if err != nil {
		return err
	}
	return atomicfile.WriteWithFolders(p.path(), data)
}
