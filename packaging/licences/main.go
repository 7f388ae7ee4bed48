// Command licences prints the licences of all that is linked into the given Go packages.
// It fails if a module or an embedded font has none.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"runtime"
)

func main() {
	system := flag.String("os", runtime.GOOS, "the system that the programs are built for")
	flag.Parse()
	if err := run(*system, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "licences:", err)
		os.Exit(1)
	}
}

func run(system string, packages []string) error {
	parts, err := linked(system, packages)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	text.WriteString("Stagewright contains the following work of others, under these licences.\n")
	for _, p := range parts {
		notices, err := p.notices()
		if err != nil {
			return err
		}
		for _, n := range notices {
			fmt.Fprintf(&text, "\n%s\n%s %s: %s\n%[1]s\n\n%[5]s\n", bytes.Repeat([]byte("="), 78), p.name, p.version, n.file, n.text)
		}
	}
	_, err = text.WriteTo(os.Stdout)
	return err
}
