// Package report makes the set-up report: one self-contained HTML page for the lab book.
// It also keeps each axis's last step response, which the page shows.
//
// Read gathers the facts, and changes nothing. Report.WriteFile lays them out.
package report

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/locale"
	"stagewright/paramset"
)

// Report is what was found on a controller at one moment.
type Report struct {
	// Note is the user's own text, and may be empty.
	Note string
	// Set holds the values that the page shows.
	Set *paramset.Set
	// Unreadable has an error for each stored step response that could not be read. The page says so too.
	Unreadable map[device.Axis]error

	made      time.Time
	port      string
	baud      int // 0 if it is not known
	simulated bool
	partial   bool // an axis was left out
	loans     []device.Loan
	steps     map[device.Axis]*step
	switches  map[device.Axis]map[string]string // the banks of a device.SwitchReader
}

// Read reads the given axes, among which may be device.Global.
func Read(ctx context.Context, c *connect.Connection, axes []device.Axis, progress paramset.Progress) (*Report, error) {
	bench := paramset.Bench{Controller: c.Controller, Folder: c.Folder}
	set, err := bench.Snapshot(ctx, axes, progress)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Set: set, Unreadable: map[device.Axis]error{},
		made: time.Now(), port: c.Port, baud: c.Baud, simulated: c.Simulated, partial: len(set.Sections) < len(bench.Everything()),
		steps: map[device.Axis]*step{}, switches: map[device.Axis]map[string]string{},
	}
	if r.loans, err = c.Unreturned(ctx); err != nil {
		return nil, err
	}
	for _, axis := range r.Axes() {
		if reader, reads := c.Controller.(device.SwitchReader); reads {
			if r.switches[axis], err = reader.ReadSwitches(ctx, axis); err != nil {
				return nil, err
			}
		}
		if r.steps[axis], err = readStep(c.Folder, axis); err != nil {
			r.Unreadable[axis] = err
		}
	}
	return r, nil
}

// Axes returns the axes in the report, without device.Global.
func (r *Report) Axes() []device.Axis {
	return slices.DeleteFunc(r.Set.Axes(), func(axis device.Axis) bool { return axis == device.Global })
}

// HasStep reports whether the page shows a step response of the axis.
func (r *Report) HasStep(axis device.Axis) bool { return r.steps[axis] != nil }

// CheckName refuses a name that is not fit for a report, so that none replaces a backup. Call it before Read, which takes a while.
func CheckName(path string) error {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".html" && extension != ".htm" {
		return fault.Inputf("%s: a report is a web page, so end its name in .html; a browser prints it, also to PDF", path)
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fault.Inputf("there is no folder %s; create it, or choose another", filepath.Dir(path))
	}
	return nil
}

// WriteFile replaces the file at path with the page, whole or not at all.
func (r *Report) WriteFile(path string, language *locale.Locale) error {
	if err := CheckName(path); err != nil {
		return err
	}
	html, err := r.html(language)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, html)
}
