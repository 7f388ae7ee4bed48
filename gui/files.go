package gui

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/home"
	"stagewright/paramset"
)

func (w *window) export(axes []device.Axis) {
	s := w.session
	what, question := s.Controller.Identity().Serial, tr("Export the whole controller")
	explanation := tr("A parameter set (.toml) with every axis. Exporting changes nothing on the controller.")
	if len(axes) == 1 {
		what, question = fmt.Sprintf("axis-%d", axes[0]), tr("Export axis %d", axes[0])
		explanation = tr("End the name in .toml for a parameter set, or in .owd for OWISoft. Exporting changes nothing on the controller.")
	}
	name := home.SafeName(fmt.Sprintf("%s-%s-%s", s.Controller.Model().ID(), what, time.Now().Format(time.DateOnly))) + ".toml"
	w.pickFile(question, explanation, name, func(path string) {
		w.saveSet(path, func(ctx context.Context, progress paramset.Progress) (*paramset.Set, error) {
			return s.Snapshot(ctx, axes, progress)
		}, func(set *paramset.Set) (remarks string) {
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
func (w *window) saveSet(path string, fetch func(context.Context, paramset.Progress) (*paramset.Set, error), saved func(*paramset.Set) string) {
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
			message := tr("Exported to %s.", path)
			if saved != nil {
				message += saved(set)
			}
			w.closePanel()
			w.tell(toneDone, message)
		}, nil
	})
}

// openFile asks for a file, and for its controller where the file doesn't tell.
func (w *window) openFile(question string, opened func(name string, set *paramset.Set)) {
	w.pickFile(question, tr("A Stagewright parameter set (.toml), or a text export from OWISoft (.owd, .txt)."), "", func(path string) {
		w.readFile(path, nil, opened)
	})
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
	models := connect.Sources()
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
	numbered := slices.DeleteFunc(set.Axes(), func(axis device.Axis) bool { return axis == device.Global })
	var targets []device.Axis
	explanation := tr("It holds one axis, which can go to any of this controller's.")
	if len(set.Sections) > 1 || len(numbered) == 0 {
		targets, explanation = []device.Axis{device.Global}, tr("Take all that it holds, or a single axis.")
	}
	for _, axis := range s.axes() {
		if len(numbered) == 1 || slices.Contains(numbered, axis) {
			targets = append(targets, axis)
		}
	}
	target, labels := targets[0], []string{}
	for _, axis := range targets {
		if labels = append(labels, axisName(axis)); axis == s.selected && targets[0] != device.Global {
			target = axis
		}
	}
	choices := w.oneOf(labels, slices.Index(targets, target), func(i int) { target = targets[i] })
	w.ask(tr("Where does %s go?", name), column(gap, paragraph(explanation), choices),
		w.button(tr("Review…"), func() { w.reviewImport(name, set, target) }))
}

// reviewImport plans a set onto one axis, or, for device.Global, each section onto its own.
func (w *window) reviewImport(name string, set *paramset.Set, target device.Axis) {
	s := w.session
	w.start(tr("Comparing with the controller"), func(ctx context.Context, progress paramset.Progress) (then func(), err error) {
		var plan *paramset.Plan
		if target == device.Global {
			plan, err = s.PlanImport(ctx, set, progress)
		} else {
			plan, err = s.PlanImportInto(ctx, set, target, progress)
		}
		if err != nil {
			return nil, err
		}
		return func() { w.review(tr("Review %s, from a %s", name, set.Model.Name()), plan, func() {}) }, nil
	})
}

// showFile lists what a set holds. It needs no controller.
func (w *window) showFile(name string, set *paramset.Set) {
	var sections []fyne.CanvasObject
	if err := set.Validate(); err != nil {
		sections = append(sections, callout(toneFault, err.Error()))
	}
	for _, axis := range set.Axes() {
		view := set.View(axis)
		lines := []fyne.CanvasObject{sectionHead(axis, view, view.Stage != nil)}
		for _, r := range view.Readings() {
			if r.Parameter.RelevanceFor(view.Motor()) != device.Unused {
				lines = append(lines, rule(), row(gap, grow(parameterName(r.Parameter)), fixed(2*valueWidth, valueView(r, newText(""), ""))))
			}
		}
		sections = append(sections, column(gapSmall-1, lines...))
	}
	explanation := tr("From a %s. Values that its motors don't use are left out. To write it to a controller, connect, and import it on the Backups page.", set.Model.Name())
	w.open(w.newPanel(name, explanation, scrollingCard(column(gapLarge, sections...)), w.button(tr("Close"), w.closePanel).primary()))
}
