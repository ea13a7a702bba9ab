"""Every setting. Each is read from the environment variable of its name, in capitals, after `TAKTLINE_`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.errors import SetupError
from app.queue.broker_url import read_broker_url
from solver.request.options import Options
from solver.running.cores import usable_cores
from solver.schema.limits import Limits


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix="TAKTLINE_", env_ignore_empty=True)

    database_url: str | None = Field(None, repr=False)
    broker_url: str | None = Field(None, repr=False)
    data_dir: Path = Path("taktline-data")
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    api_keys: Annotated[list[str], NoDecode] = Field(default_factory=list, repr=False)
    api_key_names: Annotated[list[str], NoDecode] = Field(default_factory=list)
    read_keys: Annotated[list[str], NoDecode] = Field(default_factory=list, repr=False)
    allow_open: bool = False
    worker_concurrency: int = Field(2, ge=1)
    max_threads: int | None = Field(None, ge=1)
    lease_seconds: float = Field(10, ge=2)
    max_attempts: int = Field(3, ge=1)
    max_queued_jobs: int = Field(10_000, ge=1)
    helper_seconds: float = Field(60, gt=0)
    exact_memory_mb: int = Field(1024, ge=1)
    retention_days: float | None = Field(None, gt=0)
    event_retention_days: float | None = Field(None, gt=0)
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    @field_validator("api_keys", "read_keys", mode="before")
    @classmethod
    def _split_keys(cls, keys: Any) -> Any:
        return [key.strip() for key in keys.split(",") if key.strip()] if isinstance(keys, str) else keys

    @field_validator("api_key_names", mode="before")
    @classmethod
    def _one_for_each_key(cls, names: Any, info: ValidationInfo) -> Any:
        names, keys = (
            [name.strip() for name in names.split(",")] if isinstance(names, str) else names,
            info.data.get("api_keys", []),
        )
        if len(names) > len(keys):
            raise ValueError(f"it has {len(names)} names, and TAKTLINE_API_KEYS has {len(keys)} keys")
        if any(name in keys for name in names):
            raise ValueError("one of its names is a key, which every reader of the events would see")
        return names

    @field_validator("read_keys")
    @classmethod
    def _beside_api_keys(cls, keys: list[str], info: ValidationInfo) -> list[str]:
        if keys and not info.data.get("api_keys"):
            raise ValueError("it needs TAKTLINE_API_KEYS too, since without those anyone may write")
        return keys

    @field_validator("port", mode="before")
    @classmethod
    def _not_a_service_link(cls, port: Any) -> Any:
        """Kubernetes sets TAKTLINE_PORT=tcp://… in every pod, once there is a service called taktline."""
        return cls.model_fields["port"].default if str(port).startswith(("tcp://", "udp://", "sctp://")) else port

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.upper()

    @field_validator("broker_url")
    @classmethod
    def _is_redis(cls, url: str | None) -> str | None:
        if url and not url.startswith(("redis://", "rediss://", "redis+socket://")):
            raise ValueError("it must start with redis://, rediss:// or redis+socket://")
        if url:
            read_broker_url(url)
        return url

    @property
    def limits(self) -> Limits:
        return Limits(**{name: getattr(self, name) for name in Limits.model_fields})

    @property
    def threads(self) -> int:
        """For all jobs of one worker together."""
        return min(usable_cores(), self.max_threads or usable_cores())

    def key_name(self, place: int) -> str:
        """What events call the API key at this place in the list, from 1."""
        return "".join(self.api_key_names[place - 1 : place]) or f"key {place}"

    def capped(self, options: Options) -> Options:
        """A request may lower the threads and the exact search's memory, but not raise them."""
        threads = self.max_threads and min(options.threads or self.threads, self.max_threads)
        memory = min(options.exact_memory_mb, self.exact_memory_mb)
        return options.model_copy(update={"exact_memory_mb": memory, "threads": threads or options.threads})

    def urls(self) -> tuple[str, str]:
        """The database and the broker, which only `serve` can do without."""
        if not (self.database_url and self.broker_url):
            raise SetupError(
                "Set TAKTLINE_DATABASE_URL and TAKTLINE_BROKER_URL, or run `taktline serve` for the embedded ones."
            )
        return self.database_url, self.broker_url


def load_settings(**flags: Any) -> Settings:
    """A flag that is not None overrides the environment."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        causes = (f"TAKTLINE_{str(one['loc'][0]).upper()} is invalid: {one['msg']}." for one in error.errors())
        raise SetupError("\n".join(causes)) from None
