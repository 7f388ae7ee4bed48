package gui

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/internal/home"
	"stagewright/paramset"
)

func causeName(backup paramset.Backup) string {
	return cmp.Or(translate(map[string]string{
		"edit": "Before an edit", "import": "Before an import", "setup": "Before a set-up", "copy": "Before taking values over",
		"load": "Before loading from FRAM", "send": "Before a raw command", "reset": "Before a reset", "tune": "Before new gains", "power-up": "Before a new power-up sequence", "restore": "Before a restore", "undo": "Before an undo",
		"outside": "Before a change from outside",
	}[backup.Cause]), backup.Cause)
}

func timeOf(backup paramset.Backup) string { return backup.Time.Local().Format(time.DateTime) }

// historyList shows the newest backups, and all that have a name.
func (w *window) historyList(backups []paramset.Backup, undo *button) fyne.CanvasObject {
	const mostRows = 60
	explanation := tr("A backup is taken before every write. Click one to name, compare, restore or export it.")
	if len(backups) == 0 {
		explanation = tr("None yet. A backup is taken before every write.")
	}
	head := []fyne.CanvasObject{row(gap, grow(heading(tr("History"))), undo), padded(0, 2, caption(explanation).wrapped())}
	var shown []paramset.Backup
	for i, backup := range backups {
		if i < mostRows || backup.Name != "" {
			shown = append(shown, backup)
		}
	}
	var foot []fyne.CanvasObject
	if len(backups) > mostRows {
		foot = append(foot, caption(tr("The older ones are in %s", filepath.Dir(backups[0].Path))).wrapped())
	}
	return longCard(len(shown), func(i int) fyne.CanvasObject { return w.historyRow(shown[i]) }, func(rows ...fyne.CanvasObject) fyne.CanvasObject {
		return padded(gapLarge, gap, column(2, slices.Concat(head, rows, foot)...))
	})
}

func (w *window) historyRow(backup paramset.Backup) fyne.CanvasObject {
	name, state := newText(causeName(backup)).shortened(), caption("")
	if backup.Name != "" {
		name = verbatim(backup.Name).bold().shortened()
	}
	if backup.CutOff {
		state.setIn(tr("cut off"), inkCaution)
	}
	t := w.tile(padded(gapSmall+2, gapSmall, column(0, row(gapSmall, grow(name), state, caption(timeOf(backup))), caption(backup.Summary()).wrapped())),
		func() { w.showBackup(backup) })
	t.label = name
	return t
}

func (w *window) showBackup(backup paramset.Backup) {
	s := w.session
	name := w.entry(tr("Such as “worked in May”. A named backup is never pruned"))
	name.SetText(backup.Name)
	rename := func() {
		typed := name.Text
		w.start(tr("Naming the backup"), func(context.Context, paramset.Progress) (func(), error) {
			named, err := backup.Rename(typed)
			if err != nil {
				return nil, err
			}
			return func() {
				s.revision++
				w.showBackup(named)
				w.tell(toneDone, tr("The name is kept."))
			}, nil
		})
	}
	name.OnSubmitted = func(string) { rename() }
	about := tr("The backup %s of %s, taken on %s.", backup.ID, strings.TrimSpace(s.Controller.Model().Name()+" "+s.Controller.Identity().Serial), timeOf(backup))
	if backup.CutOff {
		about += " " + tr("The write after it was cut off, so only a part of it may have arrived.")
	}
	read := func(then func(name string, set *paramset.Set)) func() {
		return func() {
			w.readFile(backup.Path, nil, func(_ string, set *paramset.Set) { then(tr("Backup %s", cmp.Or(backup.Name, backup.ID)), set) })
		}
	}
	w.open(w.newPanel(cmp.Or(backup.Name, causeName(backup)), about,
		column(gap, row(gapSmall, caption(tr("Name")), grow(name), w.button(tr("Keep the name"), rename)), grow(scrollingCard(changedView(s.model.Table(), backup.Changes())))),
		w.button(tr("Close"), w.closePanel),
		w.button(tr("Export…"), read(func(label string, set *paramset.Set) { w.saveAs(label, home.SafeName(label)+".toml", set, nil) })),
		w.button(tr("Compare"), read(w.compareWith)),
		w.button(tr("Restore…"), func() { w.restore(backup) }).with(theme.HistoryIcon()).primary()))
}

func changedView(table device.Table, changes []paramset.Changed) fyne.CanvasObject {
	if len(changes) == 0 {
		return column(0, paragraph(tr("No change is on record for it. Compare shows how it differs from the controller.")))
	}
	const width = 240
	lines := []fyne.CanvasObject{row(gap, grow(heading(tr("What changed after it"))), fixed(width, caption(tr("In the backup"))), fixed(width, caption(tr("Afterwards"))))}
	for _, change := range changes {
		var name fyne.CanvasObject = newText(sentenceCase(change.Name))
		if p := table.Find(change.Name); p != nil {
			name = parameterName(p)
		}
		lines = append(lines, rule(), row(gap, fixed(80, caption(sentenceCase(change.Where))), grow(name),
			fixed(width, newText(change.Old).bold().wrapped()), fixed(width, newText(change.New).in(inkMuted).wrapped())))
	}
	return column(gapSmall-1, lines...)
}

func (w *window) restore(backup paramset.Backup) {
	s := w.session
	w.planAndReview(tr("Restore the backup of %s", timeOf(backup)), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
		return s.PlanRestore(ctx, backup, progress)
	})
}

func (w *window) undo() {
	s := w.session
	w.planAndReview(tr("Undo the last write"), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
		return s.PlanUndo(ctx, progress)
	})
}
