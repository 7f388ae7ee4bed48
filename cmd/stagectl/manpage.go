package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"stagewright/internal/version"
)

// manPageFlag, as the only argument, prints stagectl(1) for the packages.
const manPageFlag = "--man-page"

// writeManPage writes the help of all commands as one page of roff. Cobra's own
// generator would link a Markdown engine in, and write some seventy pages.
func writeManPage(out io.Writer, root *cobra.Command) error {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpFlag()
	root.InitDefaultVersionFlag()

	var page manPage
	page.request(`TH STAGECTL 1 "" "Stagewright %s" "User Commands"`, version.Number)
	page.request("nh") // a flag must not be hyphenated
	page.request("ad l")
	page.request("SH NAME")
	page.text("stagectl - " + strings.ToLower(root.Short))
	page.request("SH SYNOPSIS")
	page.request("B stagectl")
	page.text("[flags] COMMAND [arguments]")
	page.request("SH DESCRIPTION")
	page.text(root.Long)
	page.request("SH OPTIONS")
	page.flags(root.LocalFlags())
	page.request("SH COMMANDS")
	for _, command := range root.Commands() {
		page.command(command)
	}
	page.request("SH ENVIRONMENT")
	page.term("STAGEWRIGHT_HOME", "The data folder, in place of ~/.config/stagewright.")
	page.request(`SH "SEE ALSO"`)
	page.request("BR stagewright (1),")
	page.text("and the manual in share/doc/stagewright.")
	_, err := io.WriteString(out, page.String())
	return err
}

type manPage struct{ strings.Builder }

func (p *manPage) request(format string, args ...any) {
	p.WriteString("." + fmt.Sprintf(format, args...) + "\n")
}

func (p *manPage) command(command *cobra.Command) {
	if !command.IsAvailableCommand() {
		return
	}
	p.request(`SS "%s"`, roff(command.Parent().CommandPath()+" "+command.Use))
	p.text(command.Short + ".\n\n" + command.Long)
	p.flags(command.LocalFlags())
	if command.Example != "" {
		p.request("PP")
		p.text(command.Example)
	}
	for _, inner := range command.Commands() {
		p.command(inner)
	}
}

func (p *manPage) flags(flags *pflag.FlagSet) {
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		value, usage := pflag.UnquoteUsage(flag)
		switch flag.DefValue {
		case "", "0", "0s", "false", "[]":
		default:
			usage += " (default " + flag.DefValue + ")"
		}
		p.term(strings.TrimSpace("--"+flag.Name+" "+value), usage)
	})
}

func (p *manPage) term(name, meaning string) {
	p.request("TP")
	p.request(`B "%s"`, roff(name))
	p.text(meaning)
}

// text fills paragraphs, but gives each indented line, as of an example or a table, a line of its own.
func (p *manPage) text(text string) {
	for line := range strings.SplitSeq(strings.TrimRight(text, "\n"), "\n") {
		switch {
		case strings.TrimSpace(line) == "":
			p.request("PP")
		case line[0] == ' ' || line[0] == '\t':
			p.WriteString("  " + roff(strings.TrimSpace(line)) + "\n")
			p.request("br")
		default:
			p.WriteString(`\&` + roff(line) + "\n") // \& keeps a leading full stop from being a request
		}
	}
}

// roff escapes text so that it is shown, and can be copied, as it was typed.
var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, `"`, `\(dq`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`).Replace
