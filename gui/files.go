package gui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/internal/home"
	"stagewright/internal/settings"
	"stagewright/paramset"
)

func (w *window) export(axes []device.Axis) {
	s := w.session
	what, question := cmp.Or(s.Controller.Identity().Serial, "all"), tr("Export the whole controller")
	explanation := tr("A parameter set (.toml) with every axis. Exporting changes nothing on the controller.")
	if len(axes) == 1 {
		what, question = fmt.Sprintf("axis-%d", axes[0]), tr("Export axis %d", axes[0])
		explanation = tr("End the name in .toml for a parameter set, or in .owd for OWISoft. Exporting changes nothing on the controller.")
	}
	name := home.SafeName(fmt.Sprintf("%s-%s-%s", s.Controller.Model().ID(), what, time.Now().Format(time.DateOnly))) + ".toml"
	w.pickFile(question, explanation, name, func(path string) {
		w.saveSet(path, func(ctx context.Context, progress paramset.Progress) (*paramset.Set, error) {
			return s.Snapshot(ctx, axes, progress)
		}, func(_ string, set *paramset.Set) (remarks string) {
			if missing := set.Missing(); len(missing) > 0 {
				remarks += " " + tr("This firmware doesn't have %s.", strings.Join(missing, ", "))
			}
			if s.editCount() > 0 {
				remarks += " " + tr("Edits that have not been written are not in it.")
			}
			return remarks
		})
	})
}

// saveSet fetches a set and writes it. saved, which may be nil, runs on the UI thread and may add to the message.
func (w *window) saveSet(path string, fetch func(context.Context, paramset.Progress) (*paramset.Set, error), saved func(path string, set *paramset.Set) string) {
	w.start(tr("Writing %s", filepath.Base(path)), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		if err := paramset.CheckName(path); err != nil {
			return nil, err
		}
		set, err := fetch(ctx, progress)
		if err == nil {
			err = set.WriteFile(path)
		}
		if err != nil {
			return nil, err
		}
		return func() {
			w.rememberFile(path)
			message := tr("Exported to %s.", path)
			if saved != nil {
				message += saved(path, set)
			}
			if names := set.LeftOut(path); len(names) > 0 {
				message += " " + tr("This format has no place for %s.", strings.Join(names, ", "))
			}
			w.closePanel()
			w.tell(toneDone, message)
		}, nil
	})
}

// openFile asks for a file, and for its controller where the file doesn't tell.
func (w *window) openFile(question string, opened func(name string, set *paramset.Set)) {
	w.pickFile(question, tr("A Stagewright parameter set (.toml), or an export (.owd, .txt) or a set-up (.owi) of OWISoft."), "", func(path string) {
		w.readRemembering(path, opened)
	})
}

// readRemembering is readFile for a file of the user's choice, which joins the recent ones.
func (w *window) readRemembering(path string, opened func(name string, set *paramset.Set)) {
	w.readFile(path, nil, func(name string, set *paramset.Set) {
		w.rememberFile(path)
		opened(name, set)
	})
}

func (w *window) rememberFile(path string) {
	if absolute, err := filepath.Abs(path); err == nil {
		w.lastFolder = filepath.Dir(absolute)
		w.remember(func(s *settings.Settings) { s.AddRecent(absolute) })
	}
}

func (w *window) readFile(path string, source device.Model, opened func(name string, set *paramset.Set)) {
	name := filepath.Base(path)
	w.start(tr("Reading %s", name), func(context.Context, paramset.Progress) (func(), error) {
		set, err := paramset.ReadFile(path, source)
		switch {
		case errors.Is(err, paramset.ErrSourceUnknown):
			return func() { w.askSource(name, func(source device.Model) { w.readFile(path, source, opened) }) }, nil
		case err != nil:
			return nil, err
		}
		return func() { opened(name, set) }, nil
	})
}

// askSource preselects nothing, so that nobody clicks past the question.
func (w *window) askSource(name string, chosen func(device.Model)) {
	models := paramset.OWISoftModels()
	var source device.Model
	proceed := w.button(tr("Continue"), func() { chosen(source) })
	proceed.enable(false)
	choices := w.oneOf(modelNames(models), -1, func(i int) {
		source = models[i]
		proceed.enable(true)
	})
	w.ask(tr("Which controller is %s from?", name), column(gap,
		paragraph(tr("An OWISoft file doesn't say, and the same numbers mean different currents on each. A wrong answer can double the motor's current.")),
		choices), proceed)
}

func modelNames(models []device.Model) (names []string) {
	for _, model := range models {
		names = append(names, model.Name())
	}
	return names
}

func (w *window) importFile() { w.openFile(tr("Import a file"), w.askTarget) }

// askTarget asks which axes a set goes to.
func (w *window) askTarget(name string, set *paramset.Set) {
	s := w.session
	sources := slices.DeleteFunc(set.Axes(), func(axis device.Axis) bool { return axis == device.Global })
	var labels []string
	for _, axis := range sources {
		labels = append(labels, axisName(axis)+": "+stageName(set.View(axis)))
	}
	if len(set.Sections) > 1 || len(sources) == 0 {
		sources, labels = slices.Insert(sources, 0, device.Global), slices.Insert(labels, 0, tr("All that it holds, each axis onto its own"))
	}
	source, target := sources[0], s.selected
	targets := field(tr("Onto"), w.oneOf(shortAxisNames(s.axes()), slices.Index(s.axes(), target), func(i int) { target = s.axes()[i] }))
	var tiles []fyne.CanvasObject
	choose := func(chosen int) {
		source = sources[chosen]
		for i, t := range tiles {
			t.(*tile).choose(i == chosen)
		}
		setVisible(targets, source != device.Global)
	}
	for i, label := range labels {
		tiles = append(tiles, w.iconTile(theme.NavigateNextIcon(), label, func() { choose(i) }))
	}
	choose(0)
	w.ask(tr("Where does %s go?", name), column(gap, field(tr("Take"), column(0, tiles...)), targets), w.button(tr("Review…"), func() {
		w.planAndReview(tr("Review %s, from the %s", name, set.Model.Name()), func(ctx context.Context, progress paramset.Progress) (*paramset.Plan, error) {
			if source == device.Global {
				return s.PlanImport(ctx, set, progress)
			}
			return s.PlanImportInto(ctx, set.Only(source), target, progress)
		})
	}))
}
