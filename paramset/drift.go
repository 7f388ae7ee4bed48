package paramset

import (
	"maps"
	"os"
	"path/filepath"

	"stagewright/device"
	"stagewright/internal/atomicfile"
)

func (b Bench) leftPath() string { return filepath.Join(b.Folder, "left.toml") }

// KnownBefore reports whether there is a record of how the controller was left.
func (b Bench) KnownBefore() bool {
	_, err := os.Stat(b.leftPath())
	return err == nil
}

// left returns that record. It is only a convenience, so a damaged one counts as empty.
func (b Bench) left() map[device.Axis]Section {
	if set, err := ReadFile(b.leftPath(), b.Controller.Model()); err == nil {
		return set.Sections
	}
	return map[device.Axis]Section{}
}

// noteLeft lays the sections of a snapshot over the record. If that fails, the next look reports our own changes.
func (b Bench) noteLeft(now *Set) {
	unlock, err := atomicfile.LockFolder(b.Folder)
	if err != nil {
		return
	}
	defer unlock()
	record := *now
	record.Sections = b.left()
	maps.Copy(record.Sections, now.Sections)
	_ = atomicfile.WriteWithFolders(b.leftPath(), encodeTOML(&record))
}

// with returns the set with what has arrived of the settings and sequences that it holds.
func (s *Set) with(outcome Outcome) *Set {
	changed := *s
	changed.Sections = map[device.Axis]Section{}
	for axis, section := range s.Sections {
		values := section.Values.With(outcome.Arrived[axis])
		maps.DeleteFunc(values, func(name string, _ device.Raw) bool { _, held := section.Values[name]; return !held })
		changed.Sections[axis] = Section{Stage: section.Stage, Values: values, Sequences: overlaid(section.Sequences, outcome.Stored[axis])}
	}
	return &changed
}

// Notice compares a snapshot with how the controller was last left, and puts it on
// record. If something else has changed values since, the old ones become a backup,
// which is returned with the changes. Otherwise the result is nil.
func (b Bench) Notice(now *Set) (*Backup, error) {
	left, old := b.left(), *now
	old.Sections = map[device.Axis]Section{}
	var changes []Changed
	for _, axis := range now.Axes() {
		// The stage is ours, and what the record lacks cannot have changed.
		was := now.View(axis).With(left[axis].Values)
		was.Sequences = overlaid(was.Sequences, left[axis].Sequences)
		if found := changedValues(partBetween(axis, was, now.View(axis))); len(found) > 0 {
			changes, old.Sections[axis] = append(changes, found...), was.Section()
		}
	}
	if len(changes) == 0 {
		b.noteLeft(now)
		return nil, nil
	}
	backup, err := b.backUp(&old, Backup{Cause: causeOutside, changes: packed(changes)})
	if err != nil {
		return nil, err
	}
	b.noteLeft(now)
	return &backup, nil
}
