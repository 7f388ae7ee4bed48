package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
)

// tool is a page beside the main job. The Tools page lists it, so that the sidebar stays short.
type tool struct {
	pageKind
	purpose string
}

// tools returns those that the connected controller has.
func (w *window) tools() []tool {
	tools := []tool{
		{pageKind{scopeTab, theme.VisibilityIcon(), tr("Scope"), w.newScopePage, true}, tr("Live traces of position, speed and following error, for up to an hour.")},
		{pageKind{positionsTab, theme.HomeIcon(), tr("Positions and test run"), w.newPositionsPage, true}, tr("Name positions and go to them. Run a list of moves, waits and repeats, with a log.")},
	}
	controller := w.session.Controller
	if _, has := controller.(device.Performer); has {
		tools = append(tools, tool{pageKind{functionsTab, theme.MediaPlayIcon(), tr("Functions"), w.newFunctionsPage, true}, tr("Velocity mode, resets, and the controller's other modes and read-outs.")})
	}
	if _, has := controller.(device.Signaller); has {
		tools = append(tools, tool{pageKind{signalsTab, theme.RadioButtonCheckedIcon(), tr("Inputs and outputs"), w.newSignalsPage, true}, tr("Watch the inputs and switches live, and set the outputs.")})
	}
	if _, has := controller.(device.GroupMover); has {
		tools = append(tools, tool{pageKind{togetherTab, theme.ViewFullScreenIcon(), tr("Several axes"), w.newTogetherPage, false}, tr("Move two or more axes at once, and watch them from above.")})
	}
	if _, has := controller.(device.PathRunner); has {
		tools = append(tools, tool{pageKind{pathTab, theme.MediaReplayIcon(), tr("Path"), w.newPathPage, false}, tr("Follow points, lines and arcs, typed in or loaded from a spreadsheet.")})
	}
	if _, has := controller.(device.Programmer); has {
		tools = append(tools, tool{pageKind{programsTab, theme.FileApplicationIcon(), tr("Programs"), w.newProgramsPage, false}, tr("Load a compiled program that runs without a computer, start it and set its flags.")})
	}
	if _, has := controller.(device.SequenceStore); has {
		tools = append(tools, w.sequencesTool())
	}
	return append(tools,
		tool{pageKind{terminalTab, theme.ComputerIcon(), tr("Terminal"), w.newTerminalPage, false}, tr("Type raw commands, see the traffic explained, and save it for a bug report.")},
		tool{w.switchesKind(), tr("Work out DIP switches and jumpers, or read what they mean.")})
}

func (w *window) switchesKind() pageKind {
	return pageKind{switchesTab, theme.GridIcon(), tr("Switches"), w.newSwitchesPage, false}
}

func (w *window) newToolsPage() page {
	const height = 84 // of a name and three lines
	var tiles []fyne.CanvasObject
	for _, tool := range w.tools() {
		name := heading(tool.label)
		icon := widget.NewIcon(theme.NewPrimaryThemedResource(tool.icon))
		t := w.tile(padded(gap, gap, column(0, fixed(height, column(gapSmall-2, row(gapSmall+2, icon, name), paragraph(tool.purpose))))), func() { w.sidebar.goTo(tool.id) })
		t.label = name
		tiles = append(tiles, container.NewStack(newSurface(fillCard, inkBorder, radius), t))
	}
	return &panel{object: column(gap,
		column(2, title(tr("Tools")), paragraph(tr("What else this %s can do. You need none of it to set up and move a stage.", w.session.Controller.Model().Name()))),
		container.NewGridWithColumns(3, tiles...))}
}
