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
		{w.switchesKind(), tr("Work out DIP switches and jumpers, or read what they mean.")},
	}
	if _, has := w.session.Controller.(device.SequenceStore); has {
		tools = append(tools, w.sequencesTool())
	}
	return tools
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
