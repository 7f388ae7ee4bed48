package gui

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/locale"
	"stagewright/paramset"
)

// document is a file that is open for editing. It needs no controller.
type document struct {
	sheet
	name     string
	set      *paramset.Set // as it is on disk
	selected device.Axis
}

func newDocument(name string, set *paramset.Set) *document {
	d := &document{name: name, set: set, selected: set.Axes()[0]}
	d.fill(set)
	return d
}

// edited returns the set with the edits and the stages that have been typed in.
func (d *document) edited() (*paramset.Set, error) {
	set := *d.set
	set.Sections = d.asSet().Sections
	edited, _, err := set.Edit(d.allEdits())
	return edited, err
}

func (d *document) unsaved() (count int) {
	for axis, scope := range d.scopes {
		if scope.view.Stage != d.set.Sections[axis].Stage {
			count++
		}
		if !maps.Equal(scope.view.Sequences, d.set.Sections[axis].Sequences) {
			count++
		}
	}
	return count + d.editCount()
}

func (w *window) chooseDocument() { w.openFile(tr("Open a file"), w.openDocument) }

func (w *window) openPath(path string) { w.readRemembering(path, w.openDocument) }

// dropped opens a file in the editor. It never goes to the controller from here.
func (w *window) dropped(_ fyne.Position, items []fyne.URI) {
	w.menuBar.close()
	if len(items) != 1 {
		w.tell(toneCaution, tr("Drop one file at a time."))
		return
	}
	w.leavePanel(func() { w.openPath(filepath.FromSlash(items[0].Path())) })
}

// openDocument shows a set in the editor. It asks first if edits of another file would be lost.
func (w *window) openDocument(name string, set *paramset.Set) {
	w.replaceDocument(newDocument(name, set))
}

func (w *window) replaceDocument(d *document) {
	open := func() {
		w.document = d
		w.sidebar.goTo(fileTab)
		if err := d.set.Validate(); err != nil {
			w.fail(err)
		}
	}
	if old := w.document; old != nil && old.unsaved() > 0 {
		w.confirm(tr("Lose the edits of %s?", locale.Verbatim(old.name)), tr("They have not been saved."), tr("Lose them"), open)
		return
	}
	open()
}

// documentPage is the parameter editor on a file.
type documentPage struct {
	w      *window
	object slot
	shown  *document
	editor *parametersPage
	state  *text
	save   *button
}

func (w *window) newDocumentPage() page {
	p := &documentPage{w: w, object: newSlot()}
	p.build()
	return p
}

func (p *documentPage) content() fyne.CanvasObject { return p.object.Container }

func (p *documentPage) update() {
	if p.shown != p.w.document {
		p.build()
	}
	if d := p.shown; d != nil {
		p.editor.update()
		if count := d.unsaved(); count > 0 {
			p.state.setIn(plural(count, "1 edit is not saved", "%d edits are not saved"), inkCaution)
		} else {
			p.state.set("")
		}
		p.save.enable(d.unsaved() > 0 && p.w.task == nil)
	}
}

func (p *documentPage) build() {
	w, d := p.w, p.w.document
	open := w.button(tr("Open a file…"), w.chooseDocument).with(theme.FolderOpenIcon())
	if p.shown = d; d == nil {
		box := card(padded(gap, gap, column(gap, title(tr("Edit a file")),
			paragraph(tr("Open a parameter set, or an export or a set-up of OWISoft. See it in millimetres and amperes, change it, and save it or convert it for another controller.")),
			row(0, open.primary()))))
		p.object.put(column(0, spring(), row(0, spring(), fixed(560, box), spring()), spring(), spring()))
		return
	}
	axes := slices.DeleteFunc(d.set.Axes(), func(axis device.Axis) bool { return axis == device.Global })
	head := []fyne.CanvasObject{grow(title(d.name).untranslated().shortened())}
	if len(axes) > 1 {
		head = append(head, w.oneOf(shortAxisNames(axes), slices.Index(axes, d.selected), func(i int) { d.selected = axes[i]; p.build(); w.update() }))
	}
	p.editor = w.newEditor(&d.sheet, d.selected, row(gap, head...), tr("The file changes only when you save it."), func(stage catalog.Stage) {
		d.scopes[d.selected].view.Stage = &stage
		d.revision++
		w.update()
	})
	view := d.scopes[d.selected].view
	about := []string{tr("From the %s.", d.set.Model.Name())}
	if d.selected != device.Global {
		about = append(about, stageName(view)+": "+view.Summary()+".")
	}
	if about = append(about, d.set.Notes...); len(d.set.Foreign) > 0 {
		about = append(about, tr("Keys that Stagewright doesn't use: %s.", strings.Join(d.set.Foreign, ", ")))
	}
	p.state, p.save = caption(""), w.button(tr("Save"), func() { p.withEdits(p.saveInPlace) }).primary()
	p.object.put(column(gapSmall, grow(p.editor.object), smallCallout(toneInfo, strings.Join(about, " ")),
		row(gapSmall, open, w.button(tr("Convert…"), func() { p.withEdits(p.askModel) }), spring(), p.state,
			w.button(tr("Save as…"), func() { p.withEdits(p.saveAs) }), p.save)))
}

func (p *documentPage) withEdits(then func(*paramset.Set)) {
	set, err := p.shown.edited()
	if err != nil {
		p.w.fail(err)
		return
	}
	then(set)
}

// saveInPlace never writes over a file in another format than the one it has.
func (p *documentPage) saveInPlace(set *paramset.Set) {
	if !set.CanReplaceItsFile() {
		p.saveAs(set)
		return
	}
	p.w.saveSet(set.Path(), func(context.Context, paramset.Progress) (*paramset.Set, error) { return set, nil }, p.saved)
}

func (p *documentPage) saveAs(set *paramset.Set) {
	name := p.shown.name
	p.w.saveAs(name, strings.TrimSuffix(name, filepath.Ext(name))+".toml", set, p.saved)
}

// saved goes on with the file that has been written.
func (p *documentPage) saved(path string, set *paramset.Set) string {
	selected := p.shown.selected
	p.w.document = newDocument(filepath.Base(path), set.At(path))
	p.w.document.selected = selected
	return ""
}

func (w *window) saveAs(label, suggested string, set *paramset.Set, saved func(path string, set *paramset.Set) string) {
	w.pickFile(tr("Save %s", label), tr("End the name in .toml for a parameter set, or in .owd for one axis in OWISoft."), suggested, func(path string) {
		w.saveSet(path, func(context.Context, paramset.Progress) (*paramset.Set, error) { return set, nil }, saved)
	})
}

func (p *documentPage) askModel(set *paramset.Set) {
	w, name := p.w, p.shown.name
	models := slices.DeleteFunc(connect.Models(), func(m device.Model) bool { return m == set.Model })
	model := models[0]
	w.ask(tr("Convert %s for which controller?", name), column(gap,
		paragraph(tr("Values go through amperes, speeds and ramps, never as raw numbers. You see what becomes of each before anything is saved.")),
		w.oneOf(modelNames(models), 0, func(i int) { model = models[i] })),
		w.button(tr("Review…"), func() {
			conversion, err := paramset.Convert(set, model)
			if err != nil {
				w.fail(err)
				return
			}
			suggested := strings.TrimSuffix(name, filepath.Ext(name)) + "-" + model.ID() + ".toml"
			w.open(w.newPanel(tr("%s for the %s", name, model.Name()), tr("From the %s. The file itself stays as it is.", set.Model.Name()), partsView(conversion.Parts),
				w.button(tr("Cancel"), w.closePanel), w.button(tr("Save as…"), func() { w.saveAs(name, suggested, conversion.Set, nil) }).primary()))
		}))
}
