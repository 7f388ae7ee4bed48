package gui

import (
	"cmp"
	"context"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/routine"
	"stagewright/internal/units"
)

// runEditor is the session's one test run: its steps, and the log of the last time.
type runEditor struct {
	w      *window
	s      *session
	object fyne.CanvasObject

	steps   []routine.Step
	stored  []routine.Step // as last opened or saved
	list    slot
	records []routine.Record
	length  int // of the run that the records are from
	running bool

	state                *text
	start, save, saveLog *button
}

func (w *window) newRunEditor() *runEditor {
	e := &runEditor{w: w, s: w.session, list: newSlot(), state: caption("").shortened()}
	adder := func(label string, kind routine.Kind, value string) fyne.CanvasObject {
		return w.button(label, func() { e.add(kind, value) }).with(theme.ContentAddIcon()).quiet()
	}
	e.start, e.save = w.button(tr("Start"), e.run).with(theme.MediaPlayIcon()).primary(), w.button(tr("Save…"), e.saveList)
	e.saveLog = w.button(tr("Save the log…"), func() {
		log := routine.CSV(e.records)
		w.saveFile(tr("Save the log"), tr("A CSV file with one line for each move and wait."), "test-run-"+time.Now().Format(time.DateOnly)+".csv",
			func(path string) error { return atomicfile.Write(path, log) })
	})
	e.object = card(column(gapSmall,
		row(gapSmall, grow(heading(tr("Test run"))), w.button(tr("Open…"), e.open), e.save),
		grow(container.NewVScroll(e.list.Container)),
		row(0, adder(tr("Move to"), routine.MoveTo, ""), adder(tr("Move by"), routine.MoveBy, ""), adder(tr("Wait"), routine.Wait, "1"), adder(tr("Repeat"), routine.Repeat, "10")),
		rule(), row(gapSmall, grow(e.state), e.saveLog, e.start)))
	e.show(-1)
	return e
}

func (e *runEditor) unsaved() bool { return len(e.steps) > 0 && !slices.Equal(e.steps, e.stored) }

func (e *runEditor) add(kind routine.Kind, value string) {
	e.steps = append(e.steps, routine.Step{Kind: kind, Axis: e.s.selected, Value: value})
	e.show(len(e.steps) - 1)
}

// unitOf returns the unit of a bare number in a step.
func (e *runEditor) unitOf(step routine.Step) string {
	if scope := e.s.scopes[step.Axis]; scope != nil && (step.Kind == routine.MoveTo || step.Kind == routine.MoveBy) {
		symbol, _ := scope.view.Unit()
		return symbol
	}
	return map[routine.Kind]string{routine.Wait: "s"}[step.Kind]
}

// show lists the steps, and puts the focus on one unless that is -1.
func (e *runEditor) show(focused int) {
	w := e.w
	lines := []fyne.CanvasObject{paragraph(tr("Add moves, waits and repeats with the buttons below. A move is for the axis that is selected when you add it."))}
	if len(e.steps) > 0 {
		lines = nil
	}
	var focus *entry
	for i, step := range e.steps {
		label, unit := map[routine.Kind]string{
			routine.MoveTo: tr("Move axis %d to", step.Axis), routine.MoveBy: tr("Move axis %d by", step.Axis), routine.Wait: tr("Wait"), routine.Repeat: tr("Run the above"),
		}[step.Kind], cmp.Or(unitWord(e.unitOf(step)), tr("times"))
		field := w.entry(map[routine.Kind]string{routine.MoveTo: tr("A position, or its name")}[step.Kind])
		field.showNumber(step.Value)
		field.OnChanged, field.OnSubmitted = func(string) { e.steps[i].Value = field.number() }, func(string) { w.unfocus() }
		up := w.button("", func() { e.steps[i-1], e.steps[i] = e.steps[i], e.steps[i-1]; e.show(-1) }).with(theme.MoveUpIcon()).quiet()
		up.enable(i > 0)
		remove := w.button("", func() { e.steps = slices.Delete(e.steps, i, i+1); e.show(-1) }).with(theme.DeleteIcon()).quiet()
		if lines = append(lines, row(gapSmall, fixed(20, caption(tr("%d", i+1))), fixed(120, newText(label)), grow(field), fixed(46, caption(unit)), up, remove)); i == focused {
			focus = field
		}
	}
	e.list.put(column(2, lines...))
	if e.update(); focus != nil && focus.Text == "" {
		w.native.Canvas().Focus(focus)
	}
}

func (e *runEditor) update() {
	e.start.enable(len(e.steps) > 0 && e.w.free() && !e.running)
	e.save.enable(len(e.steps) > 0)
	setVisible(e.saveLog, len(e.records) > 0 && !e.running)
	switch done := len(e.records); {
	case e.running:
		e.state.setIn(tr("%d of %d done. STOP ends it.", done, e.length), inkAccent)
	case done > 0 && e.records[done-1].Failure != "":
		e.state.setIn(tr("Ended in step %d, after %d of %d.", e.records[done-1].Number, done-1, e.length), inkCaution)
	case done > 0:
		e.state.setIn(tr("All %d done.", done), inkGood)
	}
}

// withUnits returns the steps as a file has them, where a bare number would be counts.
func (e *runEditor) withUnits() []routine.Step {
	steps := make([]routine.Step, len(e.steps))
	for i, step := range e.steps {
		steps[i] = routine.Step{Kind: step.Kind, Axis: step.Axis, Value: withUnit(step.Value, e.unitOf(step))}
	}
	return steps
}

func (e *runEditor) run() {
	w, steps := e.w, e.withUnits()
	w.act(func(ctx context.Context, own device.Axis, watch func(device.Progress)) error {
		run, err := routine.Prepare(ctx, e.s.Bench, steps, own)
		if err != nil {
			return err
		}
		w.post(func() { e.running, e.records, e.length = true, nil, run.Length() })
		defer w.post(func() { e.running = false })
		return run.Do(ctx, func(now device.Progress) {
			if now.Axis == own { // the poll follows the others
				watch(now)
			}
		}, func(record routine.Record) { w.post(func() { e.records = append(e.records, record) }) })
	}, nil)
}

func (e *runEditor) saveList() {
	typed, steps := slices.Clone(e.steps), e.withUnits()
	e.w.saveFile(tr("Save the test run"), tr("A text file with one step a line. “stagectl run” takes it too."), "test-run.txt",
		func(path string) error {
			err := routine.WriteFile(path, steps)
			if err == nil {
				e.w.post(func() { e.stored = typed })
			}
			return err
		})
}

func (e *runEditor) open() {
	w := e.w
	w.pickFile(tr("Open a test run"), tr("A text file with one step a line. It replaces the steps on the page."), "", func(path string) {
		w.quietly(func() func() {
			steps, err := routine.ReadFile(path)
			return func() {
				if err != nil {
					w.fail(err)
					return
				}
				for i, step := range steps {
					if step.Axis == device.Unnumbered {
						steps[i].Axis = e.s.selected
					}
					if step.Kind == routine.MoveTo || step.Kind == routine.MoveBy {
						steps[i].Value = withUnit(step.Value, string(units.Counts))
					}
				}
				e.steps, e.stored = steps, slices.Clone(steps)
				e.show(-1)
				w.closePanel()
			}
		})
	})
}
