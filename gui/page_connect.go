package gui

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/doctor"
	"stagewright/internal/settings"
)

// baudRates are those that have a chip. 0 searches all that the manuals allow.
var baudRates = []int{0, 2400, 4800, 9600, 19200, 38400, 57600, 115200}

// connectPage is the first screen: connect, try a simulator, or open a file.
type connectPage struct {
	w       *window
	object  fyne.CanvasObject
	choice  settings.Connection // without the port
	port    *entry
	list    slot
	ports   map[string]*tile
	buttons buttonGroup

	files  slot
	recent []string // that files shows
}

// newConnectPage fills a connection in. It is never opened without a click.
func (w *window) newConnectPage(offered settings.Connection) *connectPage {
	p := &connectPage{w: w, choice: offered, port: w.entry(tr("/dev/ttyUSB0, COM3 or tcp://host:port")), list: newSlot(), files: newSlot()}
	p.port.SetText(offered.Port)
	p.showRecent()
	var simulators []fyne.CanvasObject
	for _, model := range connect.Models() {
		simulators = append(simulators, p.button(model.Name(), func() { w.connect(connect.Options{Port: "sim:" + model.ID()}) }))
	}
	try := card(column(gap, heading(tr("Try a simulator")),
		paragraph(tr("Stages with ramps and limit switches, behind the same driver as a real controller. Nothing can break.")),
		spring(), container.NewGridWithColumns(3, simulators...)))
	look := card(column(gap, heading(tr("Open a file")),
		p.files.Container,
		spring(), p.button(tr("Open a file…"), w.chooseDocument).with(theme.FolderOpenIcon())))
	welcome := column(gapLarge,
		column(2, newText(tr("Welcome to Stagewright")).sized(26).bold(), paragraph(tr("Set up, move and back up the stages on an OWIS PS 35, PS 30 or SMS 60, a Hardmeier MA4Q/MD4Q, or a PMC PWX."))),
		sideBySide(gapLarge, grow(p.controllerCard()), fixed(396, column(gapLarge, grow(try), grow(look)))))
	// It scrolls, or a long message below it would push the window off a small screen.
	p.object = container.NewVScroll(column(0, spring(), row(0, spring(), fixed(960, welcome), spring()), spring()))
	p.listPorts()
	return p
}

func (p *connectPage) button(label string, tapped func()) *button {
	return p.buttons.add(p.w.button(label, tapped))
}

func (p *connectPage) controllerCard() fyne.CanvasObject {
	w, models := p.w, connect.Models()
	open := func() { w.connect(optionsOf(p.typed())) }
	// What has no chip is detected, so that the page hides no choice.
	rate := max(0, slices.Index(baudRates, p.choice.Baud))
	model := 1 + slices.IndexFunc(models, func(m device.Model) bool { return m.ID() == p.choice.Model })
	if p.choice.Baud = baudRates[rate]; model == 0 {
		p.choice.Model = ""
	}
	p.port.OnSubmitted = func(string) { open() }
	p.port.OnChanged = func(string) { p.update() }
	rates := []string{tr("Detect")}
	for _, rate := range baudRates[1:] {
		rates = append(rates, strconv.Itoa(rate))
	}
	return card(column(gap,
		row(gap, grow(heading(tr("Connect to a controller"))), w.button(tr("Look again"), p.listPorts).with(theme.ViewRefreshIcon()).quiet()),
		field(tr("Ports on this computer"), fixed(76, p.list.Container)),
		field(tr("Port"), p.port),
		field(tr("Baud rate"), w.oneOf(rates, rate, func(i int) { p.choice.Baud = baudRates[i] })),
		field(tr("Model"), w.oneOf(append([]string{tr("Detect")}, modelNames(models)...), model, func(i int) {
			if p.choice.Model = ""; i > 0 {
				p.choice.Model = models[i-1].ID()
			}
		})),
		grow(column(0, spring(), row(gapSmall, grow(p.button(tr("Connect"), open).primary()), w.button(tr("Help with connecting"), w.showDoctor).with(theme.HelpIcon()))))))
}

func (p *connectPage) typed() settings.Connection {
	typed := p.choice
	typed.Port = strings.TrimSpace(p.port.Text)
	return typed
}

func (p *connectPage) showRecent() {
	const mostShown = 3 // the File menu has all
	if p.recent = p.w.remembered.Recent; len(p.recent) == 0 {
		p.files.put(paragraph(tr("See, edit or convert a parameter set or an OWISoft file, in millimetres and amperes. It needs no controller.")))
		return
	}
	var rows []fyne.CanvasObject
	for _, path := range p.recent[:min(len(p.recent), mostShown)] {
		name := verbatim(filepath.Base(path)).shortened()
		t := p.w.tile(padded(gapSmall, gapSmall-3, row(gapSmall, widget.NewIcon(theme.HistoryIcon()), grow(fileWithFolder(name, path)))), func() { p.w.openPath(path) })
		t.label, rows = name, append(rows, t)
	}
	p.files.put(column(0, rows...))
}

func (p *connectPage) listPorts() {
	p.w.quietly(func() func() {
		ports, err := doctor.Ports()
		return func() {
			if err != nil {
				p.w.fail(err)
			}
			p.showPorts(ports)
		}
	})
}

func (p *connectPage) showPorts(ports []doctor.Port) {
	p.ports = map[string]*tile{}
	if len(ports) == 0 {
		p.list.put(callout(toneInfo, tr("No serial port was found. Plug the controller in and look again, or type its port below.")))
		return
	}
	var tiles []fyne.CanvasObject
	columns := 2
	for _, port := range ports {
		if port.Description != "" {
			columns = 1
		}
		name, usb := verbatim(port.Name), verbatim(port.Description).sized(sizeSmall).in(inkMuted).shortened()
		t := p.w.tile(padded(gap-2, gapSmall-3, row(gap-2, widget.NewIcon(theme.ComputerIcon()), name, grow(usb))), func() { p.port.SetText(port.Name) })
		t.label, p.ports[port.Name], tiles = name, t, append(tiles, t)
	}
	p.list.put(container.NewStack(newSurface(noColor, inkBorder, radius-2),
		container.NewVScroll(column(0, container.NewGridWithColumns(columns, tiles...)))))
}

func (p *connectPage) content() fyne.CanvasObject { return p.object }

func (p *connectPage) update() {
	for name, t := range p.ports {
		t.choose(name == p.port.Text)
	}
	if !slices.Equal(p.recent, p.w.remembered.Recent) {
		p.showRecent()
	}
	p.buttons.enable(p.w.idle())
}
