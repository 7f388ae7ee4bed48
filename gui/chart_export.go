package gui

import (
	"slices"
	"time"

	"fyne.io/fyne/v2/theme"

	"stagewright/internal/home"
	"stagewright/plotting"
)

// exportButton returns a button that saves the chart as it is at the click. The suggested file name starts with name.
func (c *chart) exportButton(name string) *button {
	w := c.w
	return w.button(tr("Export…"), func() {
		plots := copyOf(c.inView())
		suggested := home.SafeName(name+"-"+time.Now().Format("2006-01-02-150405")) + ".png"
		explanation := tr("End the name in .png or .svg for a picture of this view, or in .csv for all the numbers.")
		w.pickFile(tr("Export the plot"), explanation, suggested, func(path string) {
			picker := w.panel
			w.quietly(func() func() { // no task, since those wait for motions to end
				if err := plotting.Export(path, plots...); err != nil {
					return func() { w.fail(err) }
				}
				return func() {
					if w.panel == picker {
						w.closePanel()
					}
					w.tell(toneDone, tr("Exported to %s.", path))
				}
			})
		})
	}).with(theme.DocumentSaveIcon())
}

// copyOf lets a page go on changing its points while they are written.
func copyOf(plots []plotting.Chart) []plotting.Chart {
	plots = slices.Clone(plots)
	for i := range plots {
		plot := &plots[i]
		plot.Series = slices.Clone(plot.Series)
		for j, s := range plot.Series {
			plot.Series[j].Points, plot.Series[j].Upper = slices.Clone(s.Points), slices.Clone(s.Upper)
		}
		if plot.Target != nil {
			plot.Target = new(*plot.Target)
		}
	}
	return plots
}
