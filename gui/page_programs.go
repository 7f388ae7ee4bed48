package gui

import (
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"stagewright/internal/atomicfile"
	"stagewright/internal/standalone"
	"stagewright/paramset"
)

// programsPage loads and runs a stand-alone program, and shows its flags.
type programsPage struct {
	w       *window
	shelf   standalone.Shelf
	object  fyne.CanvasObject
	buttons buttonGroup

	latest *standalone.Copy // nil if nothing has been loaded from here
	stored slot
	export *button

	line, which, number, value *entry

	flags []standalone.Flag
	table slot
}

func (p *programsPage) rebind() {
	p.shelf, _ = standalone.Open(p.w.session.Controller, p.w.session.Folder) // the same model has opened before
}

func (w *window) newProgramsPage() page {
	shelf, err := standalone.Open(w.session.Controller, w.session.Folder)
	if err != nil {
		return &panel{object: paragraph(sentence(err.Error()))}
	}
	p := &programsPage{
		w: w, shelf: shelf, stored: newSlot(), table: newSlot(),
		line: w.entry(tr("Line no.")), which: w.entry(standalone.UsualFlags), number: w.entry(tr("Flag")), value: w.entry(tr("Value")),
	}
	p.line.SetText("0")
	p.line.OnSubmitted = func(string) { p.step() }
	p.which.OnSubmitted = func(string) { p.readFlags() }
	p.value.OnSubmitted = func(string) { p.setFlag() }
	p.export = p.button(tr("Export the copy…"), p.exportCopy)
	p.export.Hide()
	p.stored.put(paragraph(""))
	p.table.put(paragraph(tr("None has been read yet.")))
	p.object = column(gap,
		column(2, title(tr("Programs")), paragraph(tr("The controller can run a program without a computer. It comes as a hex listing from the maker's compiler."))),
		grow(sideBySide(gap, grow(column(gap, p.storedCard(), p.runCard())), fixed(420, p.flagsCard()))))
	p.lookAtShelf()
	return p
}

func (p *programsPage) button(label string, tapped func()) *button {
	return p.buttons.add(p.w.button(label, tapped))
}

func (p *programsPage) content() fyne.CanvasObject { return p.object }
func (p *programsPage) update()                    { p.buttons.enable(p.w.idle()) }

func (p *programsPage) storedCard() fyne.CanvasObject {
	return card(column(gap, heading(tr("Stored program")), p.stored.Container,
		row(gapSmall, p.button(tr("Load a listing…"), p.chooseListing).with(theme.FolderOpenIcon()).primary(), p.export)))
}

func (p *programsPage) runCard() fyne.CanvasObject {
	offer := func(name, explanation string, controls ...fyne.CanvasObject) fyne.CanvasObject {
		return row(gapLarge, grow(column(0, newText(name), caption(explanation).wrapped())), row(gapSmall, controls...))
	}
	return card(column(gap, heading(tr("Run")),
		offer(tr("The whole program"), tr("It may power and move any axis, and runs on when you disconnect. SAEXEC."),
			p.button(tr("Start"), p.start).with(theme.MediaPlayIcon()), p.w.button(tr("Stop"), p.stop).with(theme.MediaStopIcon())),
		rule(),
		offer(tr("One line"), tr("The field then shows the line that is next. SASTEP."),
			fixed(80, p.line), p.button(tr("Step"), p.step).with(theme.MediaSkipNextIcon()))))
}

func (p *programsPage) flagsCard() fyne.CanvasObject {
	return card(column(gap,
		column(2, heading(tr("Flags")), caption(tr("Numbered values that the program reads and writes. SAMEM.")).wrapped()),
		row(gapSmall, grow(p.which), p.button(tr("Read"), p.readFlags)),
		grow(container.NewVScroll(p.table.Container)),
		rule(),
		row(gapSmall, fixed(80, p.number), grow(p.value), p.button(tr("Set"), p.setFlag))))
}

func (p *programsPage) lookAtShelf() {
	shelf := p.shelf
	p.w.quietly(func() func() {
		latest, err := shelf.Latest()
		var listing standalone.Listing
		if err == nil && latest != nil && !latest.Unfinished {
			listing, err = shelf.Loaded()
		}
		return func() {
			p.latest = latest
			setVisible(p.export, len(listing.Lines) > 0)
			switch {
			case err != nil:
				p.stored.put(smallCallout(toneCaution, sentence(err.Error())))
			case latest == nil:
				p.stored.put(paragraph(tr("Nothing has been loaded from here. The controller may hold a program all the same: it cannot be asked.")))
			case latest.Unfinished:
				p.stored.put(smallCallout(toneCaution, tr("The last load did not finish, so the controller may hold half a program. Load a whole one before you start it.")))
			default:
				p.stored.put(column(2, verbatim(listing.Name).bold().shortened(),
					paragraph(tr("Lines %d to %d, loaded from here on %s. The controller cannot be asked whether it still holds them.",
						listing.First(), listing.Last(), latest.When.Format("2006-01-02 15:04")))))
			}
		}
	})
}

func (p *programsPage) chooseListing() {
	w := p.w
	w.pickFile(tr("Load a listing"), tr("A text file with 32 hex digits to a line, with or without line numbers."), "", func(path string) {
		w.start(tr("Reading %s", filepath.Base(path)), func(context.Context, paramset.Progress) (func(), error) {
			listing, err := standalone.ReadFile(path)
			if err != nil {
				return nil, err
			}
			return func() { p.offerLoad(filepath.Base(path), listing) }, nil
		})
	})
}

func (p *programsPage) offerLoad(name string, listing standalone.Listing) {
	loses := tr("The controller cannot be asked for the program that it holds, so no copy of that can be kept.")
	if p.latest != nil {
		loses = tr("The program last loaded from here stays in %s. One that another tool has loaded since is lost.", p.latest.Path)
	}
	p.w.ask(tr("Overwrite the stored program?"),
		column(gap, paragraph(tr("%s replaces the lines %d to %d. A running program is ended first.", name, listing.First(), listing.Last())), smallCallout(toneCaution, loses)),
		p.w.button(tr("Overwrite"), func() { p.load(listing) }))
}

func (p *programsPage) load(listing standalone.Listing) {
	p.w.closePanel()
	p.w.start(tr("Loading the program"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		_, err := p.shelf.Load(ctx, listing, progress)
		return func() {
			if p.lookAtShelf(); err == nil {
				p.line.SetText(strconv.Itoa(listing.First()))
				p.w.tell(toneDone, plural(len(listing.Lines), "Loaded 1 line.", "Loaded %d lines."))
			}
		}, err
	})
}

func (p *programsPage) exportCopy() {
	w := p.w
	w.pickFile(tr("Export the program"), tr("The copy of what was last loaded from here."), "program.txt", func(path string) {
		w.start(tr("Writing %s", filepath.Base(path)), func(context.Context, paramset.Progress) (func(), error) {
			listing, err := p.shelf.Loaded()
			if err == nil {
				err = atomicfile.Write(path, []byte(listing.Text()))
			}
			if err != nil {
				return nil, err
			}
			return func() {
				w.closePanel()
				w.tell(toneDone, tr("Exported to %s.", path))
			}, nil
		})
	})
}

func (p *programsPage) start() {
	p.w.start(tr("Starting the program"), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		if err := p.shelf.Start(ctx); err != nil {
			return nil, err
		}
		return func() { p.w.tell(toneInfo, tr("The program was started. STOP ends it.")) }, nil
	})
}

func (p *programsPage) stop() {
	p.w.tell(toneInfo, tr("Stop was sent to the program and to every axis."))
	p.w.stop()
}

func (p *programsPage) step() {
	line, err := standalone.ParseNumber(p.line.Text, "line")
	if err != nil {
		p.w.fail(err)
		return
	}
	p.w.start(tr("Running line %d", line), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		next, err := p.shelf.Step(ctx, line)
		if err != nil {
			return nil, err
		}
		return func() { p.line.SetText(strconv.Itoa(next)) }, nil
	})
}

func (p *programsPage) readFlags() {
	numbers, err := standalone.ParseFlags(p.which.Text)
	if err != nil {
		p.w.fail(err)
		return
	}
	p.w.start(tr("Reading the flags"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		flags, err := p.shelf.Flags(ctx, numbers, progress)
		if err != nil {
			return nil, err
		}
		return func() { p.showFlags(flags) }, nil
	})
}

func (p *programsPage) setFlag() {
	if strings.TrimSpace(p.number.Text) == "" || strings.TrimSpace(p.value.Text) == "" {
		p.w.tell(toneCaution, tr("Give the number of a flag, and its new value."))
		return
	}
	wanted, err := standalone.ParseFlag(p.number.Text, p.value.Text)
	if err != nil {
		p.w.fail(err)
		return
	}
	p.w.start(tr("Setting flag %d", wanted.Number), func(ctx context.Context, _ paramset.Progress) (func(), error) {
		got, err := p.shelf.SetFlag(ctx, wanted)
		if err != nil {
			return nil, err
		}
		return func() {
			flags := append(slices.DeleteFunc(p.flags, func(f standalone.Flag) bool { return f.Number == got.Number }), got)
			slices.SortFunc(flags, func(a, b standalone.Flag) int { return a.Number - b.Number })
			if p.showFlags(flags); got != wanted {
				p.w.tell(toneCaution, tr("Flag %d was set to %d but reads %d. Unless the running program has changed it, it was not taken.", got.Number, wanted.Value, got.Value))
			}
		}, nil
	})
}

// showFlags makes each a tile that fills in the fields for setting it.
func (p *programsPage) showFlags(flags []standalone.Flag) {
	p.flags = flags
	var tiles []fyne.CanvasObject
	for _, flag := range flags {
		name, value := caption(tr("Flag %d", flag.Number)), strconv.FormatInt(flag.Value, 10)
		t := p.w.tile(padded(gapSmall, gapSmall-2, row(gapSmall, fixed(64, name), newText(value).bold())), func() {
			p.number.SetText(strconv.Itoa(flag.Number))
			p.value.SetText(value)
		})
		t.label = name
		tiles = append(tiles, t)
	}
	p.table.put(column(0, container.NewGridWithColumns(2, tiles...)))
}
