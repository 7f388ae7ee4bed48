package gui

import (
	"context"
	"errors"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/home"
	"stagewright/internal/locale"
	"stagewright/paramset"
	"stagewright/wizard"
)

// catalogPage looks stages up, and keeps the user's own entries.
type catalogPage struct {
	w       *window
	object  fyne.CanvasObject
	browser *browser

	skipped     slot
	named       *catalog.Catalog // whose broken files skipped names
	fromAxis    *button
	setUp       *button
	forAny, own buttonGroup
}

func (w *window) newCatalogPage() page {
	p := &catalogPage{w: w, skipped: newSlot()}
	withEntry := func(do func(catalog.Entry)) func() {
		return func() {
			if entry, has := p.browser.entry(); has {
				do(entry)
			}
		}
	}
	p.browser = w.newBrowser(p.propose, w.unfocus)
	p.fromAxis = w.button("", p.addAxis)
	p.setUp = p.forAny.add(w.button("", withEntry(func(e catalog.Entry) { w.sidebar.goTo(setupTab).(*setupPage).begin(e, false) })).primary())
	p.skipped.Hide()
	p.object = column(gapSmall+2,
		row(gapSmall, grow(title(tr("Catalog"))), caption(tr("Add your own:")),
			w.button(tr("Type it in…"), func() { p.edit(catalog.Entry{Source: tr("Typed in")}) }),
			p.fromAxis,
			w.button(tr("From a file…"), p.addFile).with(theme.FolderOpenIcon())),
		grow(p.browser.object),
		p.skipped.Container,
		row(gapSmall, spring(),
			p.own.add(w.button(tr("Remove…"), withEntry(p.remove))),
			p.own.add(w.button(tr("Edit…"), withEntry(p.edit))),
			p.forAny.add(w.button(tr("Copy…"), withEntry(p.duplicate))),
			p.forAny.add(w.button(tr("Export…"), withEntry(p.export))),
			p.setUp))
	return p
}

func (p *catalogPage) content() fyne.CanvasObject { return p.object }

func (p *catalogPage) propose(entry catalog.Entry) *wizard.Proposal {
	if !p.w.entered() {
		return nil
	}
	view := p.w.session.current().view
	return wizard.Propose(view.Model, p.w.session.selected, entry, view.Values)
}

func (p *catalogPage) update() {
	w := p.w
	setVisible(p.fromAxis, w.entered())
	if w.entered() {
		s := w.session
		p.browser.update([2]int{int(s.selected), s.revision})
		p.fromAxis.relabel(tr("From axis %d…", s.selected), p.fromAxis.Importance)
		p.fromAxis.enable(s.current().view.Stage != nil && w.idle())
		p.setUp.relabel(tr("Set axis %d up with it", s.selected), p.setUp.Importance)
	} else {
		p.browser.update(nil)
		p.setUp.relabel(tr("Set it up"), p.setUp.Importance)
	}
	entry, has := p.browser.entry()
	p.forAny.enable(has)
	for _, b := range p.own {
		setVisible(b, entry.Path != "")
	}
	if p.named != w.catalog {
		p.named = w.catalog
		p.nameSkipped(w.catalog.Skipped)
	}
}

func (p *catalogPage) nameSkipped(problems []error) {
	const mostShown = 3
	setVisible(p.skipped.Container, len(problems) > 0)
	if len(problems) == 0 {
		return
	}
	message := plural(len(problems), "1 file of yours was skipped.", "%d files of yours were skipped.")
	p.skipped.put(smallCallout(toneCaution, message+"\n"+errors.Join(problems[:min(len(problems), mostShown)]...).Error()))
}

func (p *catalogPage) duplicate(entry catalog.Entry) {
	entry.Name, entry.PartNumber, entry.Path = tr("%s, copy", locale.Verbatim(entry.Name)), "", ""
	p.edit(entry)
}

// edit shows the form of an entry, which is new unless it has a path.
func (p *catalogPage) edit(entry catalog.Entry) {
	w := p.w
	preview := newSlot()
	var editor *panel
	changed := func() {
		editor.typed = true
		preview.put(entryHead(entry, nil))
		w.update()
	}
	form := w.newFigureForm(&entry, "", changed, wizard.Topics()...)
	keep := w.button(tr("Keep in my catalog"), func() {
		w.keepEntry(entry, false, func(kept catalog.Entry) {
			w.closePanel()
			p.browser.reveal(kept)
		})
	}).primary()
	preview.put(entryHead(entry, nil))
	about := column(gapSmall+2,
		sideBySide(gap, grow(w.textLine(tr("Name"), tr("As on its label"), &entry.Name, changed)), fixed(150, w.textLine(tr("Part number"), "", &entry.PartNumber, changed))),
		w.textLine(tr("Source"), tr("Where the figures come from"), &entry.Source, changed),
		w.textLine(tr("Remark"), "", &entry.Remark, changed),
		rule(), preview.Container)
	editor = w.newPanel(tr("Your own entry"), tr("Leave empty what you don't know: the set-up asks for what it needs."),
		sideBySide(gap, grow(scrollingCard(about)), grow(scrollingCard(form.body.Container))), w.button(tr("Cancel"), w.closePanel), keep)
	editor.refresh = func() { keep.enable(form.sound()) }
	w.open(editor)
}

// keepEntry stores an entry as the user's own, and asks before it replaces another.
func (w *window) keepEntry(entry catalog.Entry, replace bool, done func(catalog.Entry)) {
	w.quietly(func() func() {
		kept, err := catalog.Load(w.home).Store(entry, replace)
		loaded := catalog.Load(w.home)
		return func() {
			switch w.catalog = loaded; {
			case errors.Is(err, catalog.ErrExists) && entry.Path == "":
				w.tell(toneCaution, sentence(err.Error()), w.button(tr("Replace it"), func() { w.keepEntry(entry, true, done) }))
			case err != nil:
				w.fail(err)
			default:
				done(kept)
				w.tell(toneDone, tr("%s is in your catalog.", locale.Verbatim(kept.Name)))
			}
		}
	})
}

func (p *catalogPage) addAxis() {
	s, axis := p.w.session, p.w.session.selected
	p.w.start(tr("Reading the controller"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		set, err := s.Snapshot(ctx, []device.Axis{axis}, progress)
		if err != nil {
			return nil, err
		}
		return func() { p.addSection(set, axis) }, nil
	})
}

func (p *catalogPage) addSection(set *paramset.Set, axis device.Axis) {
	entry, err := wizard.EntryOf(set, axis)
	if err != nil {
		p.w.fail(err)
		return
	}
	p.edit(entry)
}

func (p *catalogPage) addFile() {
	w := p.w
	w.pickFile(tr("Add a file to the catalog"), tr("An entry that a colleague has sent, a parameter set, or a file from OWISoft."), "", func(path string) {
		w.quietly(func() func() {
			entry, err := catalog.ReadFile(path)
			return func() {
				switch {
				case errors.Is(err, catalog.ErrNoEntry):
					w.readFile(path, nil, p.askStage)
				case err != nil:
					w.fail(err)
				default:
					p.edit(entry)
				}
			}
		})
	})
}

// askStage asks which of a file's stages is meant, if there are several.
func (p *catalogPage) askStage(name string, set *paramset.Set) {
	w, axes := p.w, set.Stages()
	switch len(axes) {
	case 0:
		w.tell(toneCaution, tr("%s holds no stage's mechanics, so there is nothing to make an entry of.", name))
	case 1:
		p.addSection(set, axes[0])
	default:
		var labels []string
		for _, axis := range axes {
			labels = append(labels, stageName(set.View(axis)))
		}
		axis := axes[0]
		w.ask(tr("Which stage of %s?", name), w.oneOf(labels, 0, func(i int) { axis = axes[i] }), w.button(tr("Continue"), func() { p.addSection(set, axis) }))
	}
}

func (p *catalogPage) export(entry catalog.Entry) {
	w := p.w
	w.pickFile(tr("Export %s", entry.Name), tr("A plain file that you can mail. A colleague adds it with “From a file…”."), home.SafeName(entry.Name)+".toml", func(path string) {
		w.start(tr("Writing %s", filepath.Base(path)), func(context.Context, paramset.Progress) (func(), error) {
			if err := entry.WriteFile(path); err != nil {
				return nil, err
			}
			return func() {
				w.closePanel()
				w.tell(toneDone, tr("Exported to %s.", path))
			}, nil
		})
	})
}

func (p *catalogPage) remove(entry catalog.Entry) {
	w, known := p.w, p.w.catalog
	w.confirm(tr("Remove %s?", entry.Name), tr("Axes that were set up with it keep their values."), tr("Remove"), func() {
		w.start(tr("Removing %s", entry.Name), func(context.Context, paramset.Progress) (func(), error) {
			kept, err := known.Remove(entry)
			if err != nil {
				return nil, err
			}
			return func() { w.reloadCatalog(func() { w.tell(toneDone, tr("Removed. Its file is kept as %s", kept)) }) }, nil
		})
	})
}
