package paths

import (
	"fmt"
	"regexp"
	"strings"

	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

var (
	numberParts = regexp.MustCompile(`^([+-]?)(\d[\d.,' ]*\d|\d|[.,]\d+|\d+[.,])([eE][+-]?\d+)?\s*([^\d.,'\s].*)?$`)
	// Digits with one mark that could as well set thousands apart.
	eitherWay   = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	plainDigits = regexp.MustCompile(`^\d*([.,])?\d*$`)
	// Digits in groups of three, with the mark between the groups, and the decimal mark.
	groupedDigits = regexp.MustCompile(`^[1-9]\d{0,2}(?:([.,' ])\d{3})+(?:([.,])\d+)?$`)
	typography    = strings.NewReplacer("−", "-", "–", "-", "’", "'", "\u202f", " ", "\u2009", " ")
)

// numeral is a cell that is a number, before it is known what its marks mean.
type numeral struct{ sign, digits, exponent, unit string }

func numeralOf(cell string) (n numeral, ok bool) {
	parts := numberParts.FindStringSubmatch(typography.Replace(cell))
	if parts == nil {
		return n, false
	}
	n = numeral{parts[1], parts[2], parts[3], parts[4]}
	_, _, ok = n.marks()
	return n, ok
}

func (n numeral) ambiguous() bool { return n.exponent == "" && eitherWay.MatchString(n.digits) }

// marks returns the decimal mark and the one between thousands, each "" if there is none.
func (n numeral) marks() (decimal, thousands string, ok bool) {
	if parts := plainDigits.FindStringSubmatch(n.digits); parts != nil {
		return parts[1], "", true
	}
	parts := groupedDigits.FindStringSubmatch(n.digits)
	if parts == nil || parts[1] == parts[2] {
		return "", "", false
	}
	return parts[2], parts[1], plainDigits.MatchString(strings.ReplaceAll(n.digits, parts[1], ""))
}

func isNumber(cell string) bool {
	n, ok := numeralOf(cell)
	if ok && n.unit != "" {
		_, err := units.Parse("1 " + n.unit)
		return err == nil
	}
	return ok
}

// spelling is what a file's plain numbers show of its marks. It decides those such as 1,250.
type spelling struct {
	decimal, thousands map[string]bool
	commaSeparated     bool
}

func spellingOf(s *sheet, columns []heading) spelling {
	sp := spelling{map[string]bool{}, map[string]bool{}, s.separator == ','}
	for _, r := range s.records {
		for _, column := range columns {
			if n, ok := numeralOf(r.cell(column.index)); ok && !n.ambiguous() {
				decimal, thousands, _ := n.marks()
				sp.decimal[decimal], sp.thousands[thousands] = true, true
			}
		}
	}
	return sp
}

func (sp spelling) parse(cell string) (units.Amount, error) {
	shown := textfile.OneLine(cell)
	n, ok := numeralOf(cell)
	if !ok {
		return units.Amount{}, fmt.Errorf("%q is not a number; write it like 2.5 or 2,5", shown)
	}
	decimal, thousands, _ := n.marks()
	if n.ambiguous() {
		other := map[string]string{".": ",", ",": "."}[decimal]
		isDecimal := (sp.decimal[decimal] || sp.thousands[other] || sp.commaSeparated && decimal == ".") && !sp.decimal[other]
		switch isThousands := sp.thousands[decimal]; {
		case isThousands && !sp.decimal[decimal]:
			decimal, thousands = "", decimal
		case isThousands || !isDecimal:
			return units.Amount{}, fmt.Errorf("%q can have a decimal mark or a thousands mark, and the other numbers don't tell; write %s0 or %s",
				shown, n.sign+n.digits, n.sign+strings.Replace(n.digits, decimal, "", 1))
		}
	}
	digits := n.digits
	if thousands != "" {
		digits = strings.ReplaceAll(digits, thousands, "")
	}
	if decimal != "" {
		digits = strings.Replace(digits, decimal, ".", 1)
	}
	amount, err := units.Parse(n.sign + digits + n.exponent + " " + n.unit)
	if err != nil {
		return amount, fmt.Errorf("%q is not a number with a known unit; use mm, µm, deg, mrad or counts", shown)
	}
	return amount, nil
}
