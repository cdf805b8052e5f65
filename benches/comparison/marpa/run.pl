# Marpa::R2 on a plain grammar: run.pl verdict|forest|count GRAMMAR SENTENCES [--with-loading]
#
# The thin interface calls libmarpa directly, and is the fastest of the three that Marpa has.

use v5.20;
use warnings;

use Marpa::R2;
use POSIX ();
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

my ($goal, $grammar_path, $sentences_path, $with_loading) = @ARGV;

sub read_numbers {
    open my $file, '<', shift or die "cannot read an input: $!";
    return map { [map { 0 + $_ } split] } <$file>;
}

sub peak_memory {
    open my $status, '<', '/proc/self/status' or die "cannot read the status: $!";
    return (map { /^VmHWM:\s*(\d+)/ ? 1024 * $1 : () } <$status>)[0];
}

my ($header, @productions) = read_numbers($grammar_path);
my (undef, $symbols, $start) = @$header;
my @sentences = read_numbers($sentences_path);

sub load {
    my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
    $grammar->force_valued();
    $grammar->symbol_new() for 1 .. $symbols;
    $grammar->rule_new($_->[0], [@$_[1 .. $#$_]]) for @productions;
    $grammar->start_symbol_set($start);
    # A cycle is reported as an error, and yet leaves a grammar that works.
    $grammar->throw_set(0);
    die scalar $grammar->error() if $grammar->precompute() < 0 && !$grammar->has_cycle();
    $grammar->throw_set(1);
    return $grammar;
}

# The recogniser or the forest, and nothing if the tokens are no sentence.
sub parse {
    my ($grammar, $tokens) = @_;
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->start_input();
    return eval {
        for my $token (@$tokens) {
            $recognizer->alternative($token, 1, 1);
            $recognizer->earleme_complete();
        }
        my $end = $recognizer->latest_earley_set();
        return Marpa::R2::Thin::B->new($recognizer, $end) if $goal ne 'verdict';
        $recognizer->progress_report_start($end);
        while (my ($rule, $dot, $origin) = $recognizer->progress_item()) {
            last if !defined $rule;
            return $recognizer if $dot == -1 && $origin == 0 && $grammar->rule_lhs($rule) == $start;
        }
        return;
    };
}

sub count {
    my $forest = shift or return 0;
    my ($trees, $count) = (Marpa::R2::Thin::T->new(Marpa::R2::Thin::O->new($forest)), 0);
    $count++ while $trees->next();
    return $count;
}

my $grammar = $with_loading ? undef : load();
open my $peak, '>', '/proc/self/clear_refs' or die "cannot reset the peak of memory: $!";
syswrite $peak, '5';
my ($held, $began) = (peak_memory(), clock_gettime(CLOCK_PROCESS_CPUTIME_ID));
$grammar //= load();
my ($built, @answers);
for my $tokens (@sentences) {
    undef $built;
    $built = parse($grammar, $tokens);
    push @answers, $goal eq 'count' ? count($built) : $built ? 'accept' : 'reject';
}
my $seconds = clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $began;
syswrite STDOUT, join(' ', $seconds, peak_memory() - $held, join ',', @answers) . "\n";
POSIX::_exit(0);
