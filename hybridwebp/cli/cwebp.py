"""Answers the flags of cwebp and dwebp with ours. Click would read -metadata as -m etadata."""

import re

import click

# Where ours is not just theirs with a second dash, and dashes for underscores.
RENAMED = {
    "-alpha_q": "--alpha-quality",
    "-mt": "--threads",
    "-z": "--lossless",
    "-near_lossless": "--quality",
    "-preset": "--tune",
    "-longhelp": "--help",
    **dict.fromkeys(("-ppm", "-pgm", "-bmp", "-tiff"), "--format"),
}
WITHOUT_COUNTERPART = re.compile(
    "-(af|alpha_filter|alpha_method|blend_alpha|hint|jpeg_like|low_memory|map|noalpha|noasm"
    "|nostrong|partition_limit|pass|print_psnr|print_ssim|progress|qrange|resize_mode|segments"
    "|sharpness|short|sns|strong)"
)


def _respelled(flag: str) -> str:
    return RENAMED.get(flag, "-" + flag.replace("_", "-"))


class CwebpAwareCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        ours = {name: option for option in options for name in option.opts}
        words = iter(args)
        for word in words:
            if word == "--":
                break
            if word in ours:
                if not ours[word].is_flag:
                    next(words, None)
            elif WITHOUT_COUNTERPART.fullmatch(word):
                ctx.fail(f"{word} is a flag of cwebp that hybridwebp does not have")
            elif word.startswith("-") and (name := _respelled(word)) in ours:
                form = f"{name} {ours[name].metavar or ''}".strip()
                ctx.fail(f"{word} is how libwebp's tools spell it: use {form}")
        return super().parse_args(ctx, args)
