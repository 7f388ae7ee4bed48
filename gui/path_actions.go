package gui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"stagewright/assets"
	"stagewright/device"
	"stagewright/internal/paths"
	"stagewright/paramset"
)

// draftFile holds the last path that was complete, so that closing the window loses no typing.
func (p *pathPage) draftFile() string { return filepath.Join(p.s.Folder, "paths", "draft.csv") }

func (p *pathPage) keepDraft(path *paths.Path) error {
	if err := os.MkdirAll(filepath.Dir(p.draftFile()), 0o755); err != nil {
		return fmt.Errorf("%s: %w", tr("the path cannot be kept for next time, so save it"), err)
	}
	return (&paths.File{Path: path}).WriteFile(p.draftFile())
}

// drafts counts a path that is too incomplete for the draft file.
func (p *pathPage) drafts() int { return oneIf(p.unsaved && p.table == nil && p.checked.path == nil) }

func (p *pathPage) recallDraft() {
	p.w.quietly(func() func() {
		file, err := paths.ReadFile(p.draftFile())
		return func() {
			if err == nil && file.Path != nil && p.edits == 0 && p.w.session == p.s {
				p.take("", file)
				p.unsaved = true // nothing says that it is in a file of the user's
			}
		}
	})
}

// take shows what a file holds.
func (p *pathPage) take(name string, file *paths.File) {
	if file.Path != nil {
		p.draft, p.name, p.unsaved, p.editor.pager.first = draftOf(file.Path), name, false, 0
		p.editor.fill()
		if x, y := file.Path.Columns[0].Axis, file.Path.Columns[1].Axis; p.s.scopes[x] != nil && p.s.scopes[y] != nil {
			p.plane.set(x, y)
		}
	}
	p.showTable(file.Table)
	if len(file.Notes) > 0 {
		p.w.tell(toneInfo, strings.Join(file.Notes, " "))
	}
}

// showTable puts a table in the editor's place, or for nil the editor back.
func (p *pathPage) showTable(table []device.Segment) {
	if p.table = table; table == nil {
		p.left.put(p.editor.object)
	} else {
		p.listing.set(table)
		p.left.put(p.listing.object)
	}
	p.chart.showAll()
	p.edited()
}

// replace asks first if typing would be lost.
func (p *pathPage) replace(name string, file *paths.File) {
	p.w.closePanel()
	if !p.unsaved || file.Path == nil {
		p.take(name, file)
		return
	}
	p.w.confirm(tr("Replace the path?"), tr("The path on this page has not been saved."), tr("Replace it"), func() { p.take(name, file) })
}

func (p *pathPage) openExample() {
	file, err := paths.Parse(assets.ExamplePath)
	if err != nil {
		p.w.fail(err)
		return
	}
	p.replace("keyhole.csv", file)
}

func (p *pathPage) openFile() {
	w := p.w
	w.pickFile(tr("Open a path"), tr("A CSV file with the columns x and y, and if needed z, kind, angle and speed. Or a table that was kept from the controller."), "", func(name string) {
		w.start(tr("Reading %s", filepath.Base(name)), func(context.Context, paramset.Progress) (func(), error) {
			file, err := paths.ReadFile(name)
			if err != nil {
				return nil, err
			}
			return func() { p.replace(filepath.Base(name), file) }, nil
		})
	})
}

func (p *pathPage) saveFile() {
	w, file, suggested := p.w, &paths.File{Table: p.table}, "table.csv"
	if p.table == nil {
		file.Path, suggested = p.checked.path, cmp.Or(p.name, "path.csv")
	}
	w.pickFile(tr("Save the path"), tr("As CSV, which a spreadsheet opens too."), suggested, func(name string) {
		w.quietly(func() func() {
			if err := file.WriteFile(name); err != nil {
				return func() { w.fail(err) }
			}
			return func() {
				if file.Path != nil {
					p.name, p.unsaved = filepath.Base(name), false
				}
				w.closePanel()
				w.tell(toneDone, tr("Saved as %s.", name))
			}
		})
	})
}

// readTable reads the controller's table, and calls then with it on the UI thread.
func (p *pathPage) readTable(then func([]device.Segment)) {
	p.w.start(tr("Reading the path table"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		table, err := p.runner().ReadPath(ctx, progress)
		if err != nil {
			return nil, err
		}
		return func() { p.held = table; then(table) }, nil
	})
}

func (p *pathPage) readBack() {
	p.readTable(func(table []device.Segment) {
		if len(table) == 0 {
			p.w.tell(toneInfo, tr("The controller's path table is empty."))
			return
		}
		if p.uploaded() {
			p.w.tell(toneDone, tr("The controller holds this path."), p.w.button(tr("Show its table"), func() { p.w.dismiss(); p.showTable(table) }))
			return
		}
		p.showTable(table)
	})
}

func (p *pathPage) offerUpload() {
	table := p.sendable()
	p.readTable(func(old []device.Segment) {
		switch {
		case paths.SameTable(old, table):
			p.w.tell(toneDone, tr("The controller holds this path already."))
		case len(old) == 0:
			p.send(old, table)
		default:
			p.w.confirm(tr("Overwrite the controller's path table?"),
				plural(len(old), "It holds 1 segment of another path.", "It holds %d segments of another path.")+" "+
					tr("They are kept as a file in %s first, which you can open and upload again. Nothing moves.", filepath.Dir(p.draftFile())),
				tr("Overwrite it"), func() { p.send(old, table) })
		}
	})
}

func (p *pathPage) send(old, table []device.Segment) {
	w := p.w
	w.start(tr("Uploading the path, and reading it back"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		result, err := paths.Upload(ctx, p.s.Bench, old, table, progress)
		if errors.Is(err, device.ErrStopped) {
			return func() { p.held = nil; w.tell(toneCaution, sentence(err.Error())) }, nil
		}
		if err != nil {
			return func() { p.held = nil }, err
		}
		return func() {
			p.held = table
			lines, t := result.Warnings, toneCaution
			if len(lines) == 0 {
				t = toneDone
			}
			if result.Kept != "" {
				lines = append(lines, tr("Uploaded. The table before is kept as %s.", filepath.Base(result.Kept)))
			}
			if len(lines) > 0 {
				w.tell(t, strings.Join(lines, "\n"))
			}
		}, nil
	})
}

func (p *pathPage) runOrStop() {
	if p.following {
		p.w.stop()
		return
	}
	if !p.canRun() {
		return
	}
	plan, trail := p.checked.plan, &paths.Trail{}
	start := plan.Start
	if p.fromHere || p.table != nil { // the driver reads where that is
		start = nil
	}
	p.ran, p.trail, p.following = plan, trail, true
	p.w.actTogether(plan.Axes, func(ctx context.Context, watch func(device.Progress)) error {
		return p.runner().RunPath(ctx, plan.Table, start, watch)
	}, func(when time.Time, now device.Progress) { trail.Add(when, now.Axis, now.Position) }, func() { p.following = false })
}
