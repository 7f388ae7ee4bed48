package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"stagewright/paramset"
)

const clearLine = "\r\x1b[K"

// report prints a command's result: value with --json, otherwise text.
func (a *app) report(value any, text string) error {
	a.reported = true
	if a.json {
		encoder := json.NewEncoder(a.out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	}
	if text == "" {
		return nil
	}
	_, err := fmt.Fprintln(a.out, strings.TrimRight(text, "\n"))
	return err
}

// say prints a line on standard error.
func (a *app) say(format string, args ...any) {
	a.overwrite("")
	_, _ = fmt.Fprintf(a.log, format+"\n", args...)
}

// overwrite shows passing text on a terminal's last line.
func (a *app) overwrite(text string) {
	if isTerminal(a.log) {
		_, _ = io.WriteString(a.log, clearLine+text)
	}
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// progress returns a bar that shows on a terminal only.
func (a *app) progress(label string) paramset.Progress {
	if !isTerminal(a.log) {
		return nil
	}
	var bar *progressbar.ProgressBar
	return func(done, total int) {
		if bar == nil {
			bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(a.log), progressbar.OptionSetDescription(label),
				progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false), progressbar.OptionThrottle(50*time.Millisecond))
		}
		_ = bar.Set(done)
	}
}

// columns aligns rows of cells.
func columns(indent string, rows [][]string) string {
	var aligned, trimmed strings.Builder
	writer := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = fmt.Fprintln(writer, indent+strings.Join(row, "\t"))
	}
	_ = writer.Flush()
	for line := range strings.Lines(aligned.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
