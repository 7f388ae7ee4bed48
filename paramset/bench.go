package paramset

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/internal/tomlfile"
)

// Bench is a controller together with what is remembered of it: its stages and its backups.
type Bench struct {
	Controller device.Controller
	Folder     string // for this unit alone
}

// Progress is told how many of the steps of a long action are done. It may be nil.
type Progress func(done, total int)

func (p Progress) tell(done, total int) {
	if p != nil {
		p(done, total)
	}
}

// Everything returns the controller's axes, and device.Global.
func (b Bench) Everything() []device.Axis {
	return append(slices.Clone(b.Controller.Identity().Axes), device.Global)
}

// CheckAxis says whether the controller has the axis.
func (b Bench) CheckAxis(axis device.Axis) error {
	if slices.Contains(b.Everything(), axis) {
		return nil
	}
	axes := b.Controller.Identity().Axes
	has := fmt.Sprintf("the axes %d to %d", axes[0], axes[len(axes)-1])
	if len(axes) == 1 || int(axes[len(axes)-1]-axes[0]) >= len(axes) { // a bus has gaps
		names := make([]string, len(axes))
		for i, present := range axes {
			names[i] = present.String()
		}
		has = "only " + strings.Join(names, ", ")
	}
	return fault.Inputf("there is no axis %d; this %s has %s", axis, b.Controller.Model().Name(), has)
}

func (b Bench) stagePath(axis device.Axis) string {
	return filepath.Join(b.Folder, fmt.Sprintf("axis-%d.toml", axis))
}

// Stage returns the stage that is remembered for an axis, or nil.
func (b Bench) Stage(axis device.Axis) (stage *catalog.Stage, err error) {
	path := b.stagePath(axis)
	if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrPermission) {
		return nil, nil
	}
	text, err := textfile.Read(path)
	var root *tomlfile.Table
	if err == nil {
		root, err = tomlfile.Parse(text, newestFormat)
	}
	if err == nil {
		stage, err = parseStage(root)
	}
	if err != nil {
		return nil, fault.Inputf("%s, the stage of %v: %w; mend the file, or delete it and import the stage again", path, axis, err)
	}
	return stage, nil
}

// SetStage remembers the stage of an axis. It changes nothing on the controller.
func (b Bench) SetStage(axis device.Axis, stage catalog.Stage) error {
	if err := stage.Validate(); err != nil {
		return fault.Input(err)
	}
	text := fmt.Sprintf("format = %d\n\n[stage]\n%s", stageFormat(&stage), encodeStage(&stage))
	return atomicfile.WriteWithFolders(b.stagePath(axis), []byte(text))
}

func (b Bench) forgetStage(axis device.Axis) error {
	if err := os.Remove(b.stagePath(axis)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// View reads the named parameters, and the few that give them and positions their meaning.
func (b Bench) View(ctx context.Context, axis device.Axis, names ...string) (View, error) {
	model := b.Controller.Model()
	stage, err := b.Stage(axis)
	if err != nil {
		return View{}, err
	}
	view := View{Model: model, Values: device.Values{}, Stage: stage}
	for _, p := range model.Table() {
		if !slices.Contains(names, p.Name) && (!p.Basis || p.Global != (axis == device.Global)) {
			continue
		}
		if view.Values[p.Name], err = b.Controller.Read(ctx, axis, p.Name); err != nil {
			return View{}, err
		}
	}
	return view, nil
}

// Snapshot reads all that a backup of these axes holds. It changes nothing.
// A parameter that the firmware lacks is left out; Set.Missing names it.
func (b Bench) Snapshot(ctx context.Context, axes []device.Axis, progress Progress) (*Set, error) {
	model, identity := b.Controller.Model(), b.Controller.Identity()
	set := &Set{Model: model, Firmware: identity.Firmware, Serial: identity.Serial, Sections: map[device.Axis]Section{}}
	done, total := 0, 0
	for _, axis := range axes {
		if err := b.CheckAxis(axis); err != nil {
			return nil, err
		}
		total += len(model.Table().Stored(axis)) + sequenceCount(model, axis)
	}
	step := func() {
		done++
		progress.tell(done, total)
	}
	for _, axis := range axes {
		stage, err := b.Stage(axis)
		if err != nil {
			return nil, err
		}
		values := device.Values{}
		for _, p := range model.Table().Stored(axis) {
			switch value, err := b.Controller.Read(ctx, axis, p.Name); {
			case err == nil:
				values[p.Name] = value
			case p.Basis || !errors.Is(err, device.ErrUnsupported):
				return nil, err
			}
			step()
		}
		sequences, err := b.readSequences(ctx, axis, step)
		if err != nil {
			return nil, err
		}
		set.Sections[axis] = Section{Stage: stage, Values: values, Sequences: sequences}
	}
	return set, nil
}

// Missing names the settings and the sequences that the set's sections lack.
func (s *Set) Missing() (names []string) {
	for _, axis := range s.Axes() {
		for _, p := range s.Model.Table().Stored(axis) {
			if _, held := s.Sections[axis].Values[p.Name]; !held && !slices.Contains(names, p.Name) {
				names = append(names, p.Name)
			}
		}
		for number := range sequenceCount(s.Model, axis) {
			if _, held := s.Sections[axis].Sequences[number]; !held && !slices.Contains(names, SequenceName(number)) {
				names = append(names, SequenceName(number))
			}
		}
	}
	return names
}
