package gui

import (
	"slices"

	"fyne.io/fyne/v2"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/wizard"
)

// reloadCatalog reads the user's entries again. then, which may be nil, runs afterwards.
func (w *window) reloadCatalog(then func()) {
	w.quietly(func() func() {
		loaded := catalog.Load(w.home)
		return func() {
			if w.catalog = loaded; then != nil {
				then()
			}
		}
	})
}

// browser searches the catalog, and shows one entry.
type browser struct {
	w      *window
	object fyne.CanvasObject
	// propose sets an entry against the controller. It returns nil if there is none.
	propose func(catalog.Entry) *wizard.Proposal

	search       *entry
	filter       catalog.Filter
	list, detail slot
	listed       *catalog.Catalog
	found        []catalog.Entry
	tiles        []*tile
	chosen       int // in found; -1 if that is empty
	judged       any // what the verdict depends on, besides the entry
	detailed     any // what the detail was built from
}

// newBrowser takes what Enter does in the search field.
func (w *window) newBrowser(propose func(catalog.Entry) *wizard.Proposal, submitted func()) *browser {
	b := &browser{w: w, propose: propose, search: w.entry(tr("Search by name or part number")), list: newSlot(), detail: newSlot(), chosen: -1}
	b.search.OnChanged = func(typed string) { b.filter.Text = typed; b.fill("") }
	b.search.OnSubmitted = func(string) { submitted() }
	kinds := []catalog.Form{"", catalog.LeadScrew, catalog.Turntable, catalog.BareMotor}
	motors := []device.Motor{"", device.Stepper, device.DC, device.ClosedLoopStepper}
	b.object = column(gapSmall+2,
		row(gap, fixed(300, b.search),
			w.oneOf([]string{tr("All"), tr("Linear"), tr("Rotary"), tr("Motors")}, 0, func(i int) { b.filter.Kind = string(kinds[i]); b.fill("") }),
			spring(),
			w.oneOf([]string{tr("Any motor"), tr("Stepper"), tr("DC"), tr("Closed loop")}, 0, func(i int) { b.filter.Motor = string(motors[i]); b.fill("") })),
		grow(sideBySide(gap, fixed(300, b.list.Container), grow(b.detail.Container))))
	w.reloadCatalog(nil)
	return b
}

// entry returns the entry that is shown.
func (b *browser) entry() (entry catalog.Entry, has bool) {
	if b.chosen < 0 {
		return entry, false
	}
	return b.found[b.chosen], true
}

// update follows the catalog. The verdict is renewed when judged, any comparable value, has changed.
func (b *browser) update(judged any) {
	if b.listed != b.w.catalog {
		shown, _ := b.entry()
		b.judged = judged
		b.fill(shown.Path + shown.Name)
	} else if judged != b.judged {
		b.judged = judged
		b.choose(b.chosen)
	}
}

// reveal shows one of the user's entries, whatever was searched for.
func (b *browser) reveal(entry catalog.Entry) {
	b.search.SetText("")
	b.fill(entry.Path + entry.Name)
}

// fill lists the matches, and chooses the one of that path and name, or else the first.
func (b *browser) fill(wanted string) {
	if b.listed = b.w.catalog; b.listed == nil {
		return
	}
	b.found, _ = b.listed.Search(b.filter) // the chips give known words only
	b.tiles, b.chosen = nil, min(len(b.found)-1, max(0, slices.IndexFunc(b.found, func(e catalog.Entry) bool { return e.Path+e.Name == wanted })))
	if len(b.found) == 0 {
		b.list.put(card(column(0, paragraph(tr("Nothing matches.")))))
	} else {
		b.list.put(longCard(len(b.found), b.row, func(rows ...fyne.CanvasObject) fyne.CanvasObject {
			return padded(gapSmall, gapSmall, column(0, rows...))
		}))
	}
	b.choose(b.chosen)
}

func (b *browser) row(index int) fyne.CanvasObject {
	e := b.found[index]
	name, tag := verbatim(e.Name).shortened(), caption("")
	if e.Path != "" {
		tag.setIn(tr("Yours"), inkAccent)
	}
	t := b.w.tile(padded(gapSmall+2, gapSmall-1, column(0, row(gapSmall, grow(name), tag), caption(e.Summary()).shortened())), func() { b.choose(index) })
	t.label, b.tiles = name, append(b.tiles, t)
	t.choose(index == b.chosen)
	return t
}

func (b *browser) choose(index int) {
	b.chosen = index
	for i, t := range b.tiles {
		t.choose(i == index)
	}
	e, has := b.entry()
	from := [...]any{b.listed, e.Path, e.Name, b.judged}
	if from == b.detailed { // as after most keys of a search
		return
	}
	if b.detailed = from; !has {
		b.detail.put(card(column(0, paragraph(tr("Try fewer letters. A stage that is not here can be read from its ID chip, or typed in.")))))
	} else if p := b.propose(e); p != nil {
		b.detail.put(entryDetail(e, new(p.Verdict())))
	} else {
		b.detail.put(entryDetail(e, nil))
	}
	if b.w.page != nil {
		b.w.update()
	}
}
